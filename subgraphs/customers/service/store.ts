import { sql } from "kysely";
import type { Transaction } from "#platform/db/database";
import { brokenUniqueConstraint } from "#platform/db/errors";
import { isAnyOf, json } from "#platform/db/expressions";
import { lockKey } from "#platform/db/locks";
import type { PageRequest } from "#platform/db/page";
import { forgetEvents } from "#platform/events/outbox";
import { refuse } from "#platform/rpc/refusal";
import { newId } from "#platform/validation/ids";
import { CustomerChangedSchema } from "#proto/customers/v1/customers_pb";
import { hasSameDefault, isSameBook } from "./addresses/address-book.js";
import { toCustomerState, toErasedState } from "./messages.js";
import { searchTextOf, searchWordsOf } from "./search-text.js";
import type { Account, Db, Tables } from "./tables.js";

type AccountKey = { id: string } | { email: string };

export function findAccount(db: Db, key: AccountKey): Promise<Account | undefined> {
  return selectAccount(db, key).executeTakeFirst();
}

/** Whatever changes an account, or starts a session or a reset for it, takes this lock first. */
export function lockAccount(db: Db, key: AccountKey): Promise<Account | undefined> {
  return selectAccount(db, key).forUpdate().executeTakeFirst();
}

export function findAccounts(db: Db, ids: string[]): Promise<Account[]> {
  return db.selectFrom("accounts").selectAll().where(isAnyOf("id", ids)).execute();
}

export function findErasedAccount(db: Db, id: string) {
  return db.selectFrom("erasedAccounts").selectAll().where("id", "=", id).executeTakeFirst();
}

export function listAccounts(
  db: Db,
  page: PageRequest & { filter?: { search?: string; isStaff?: boolean } },
): Promise<Account[]> {
  const { search = "", isStaff } = page.filter ?? {};
  let query = db.selectFrom("accounts").selectAll();
  if (page.after !== undefined) {
    query = query.where("id", "<", page.after);
  }
  if (isStaff !== undefined) {
    query = query.where("role", "=", isStaff ? "staff" : "customer");
  }
  for (const word of searchWordsOf(search)) {
    query = query.where(sql<number>`strpos(search_text, ${word})`, ">", 0);
  }
  return query
    .orderBy("id", "desc")
    .limit(page.first + 1)
    .execute();
}

export async function insertAccount(
  { sql: db, emit }: Transaction<Tables>,
  details: Pick<Account, "role" | "email" | "name" | "passwordHash"> &
    Partial<Pick<Account, "staffRoles" | "isEmailProven">>,
): Promise<Account> {
  const account = await db
    .insertInto("accounts")
    .values({ ...details, id: newId("customer"), searchText: searchTextOf(details) })
    .returningAll()
    .executeTakeFirstOrThrow()
    .catch(refuseTakenEmail);
  emit(CustomerChangedSchema, account.id, { customer: toCustomerState(account) });
  return account;
}

/** The one way that replicated fields change: the row, its version and its event move together. */
export async function saveAccount(
  { sql: db, emit }: Transaction<Tables>,
  locked: Account,
  changes: Partial<Pick<Account, "email" | "name" | "addresses">>,
): Promise<Account> {
  const { email = locked.email, name = locked.name, addresses = locked.addresses } = changes;
  if (email === locked.email && name === locked.name && isSameBook(addresses, locked.addresses)) {
    return locked;
  }
  const account = await db
    .updateTable("accounts")
    .set({
      version: locked.version + 1,
      email,
      isEmailProven: email === locked.email ? undefined : false,
      name,
      searchText: searchTextOf({ email, name }),
      addresses: json(addresses),
      // now() is from before the wait for the lock, and could precede the last change.
      defaultAddressChangedAt: hasSameDefault(addresses, locked.addresses)
        ? undefined
        : sql`clock_timestamp()`,
    })
    .where("id", "=", locked.id)
    .returningAll()
    .executeTakeFirstOrThrow()
    .catch(refuseTakenEmail);
  emit(CustomerChangedSchema, account.id, { customer: toCustomerState(account) });
  return account;
}

export async function setPasswordHash(db: Db, id: string, passwordHash: string): Promise<void> {
  await db.updateTable("accounts").set({ passwordHash }).where("id", "=", id).execute();
}

export async function markEmailProven(db: Db, id: string): Promise<void> {
  await db.updateTable("accounts").set({ isEmailProven: true }).where("id", "=", id).execute();
}

export function saveStaffRoles(db: Db, id: string, staffRoles: Account["staffRoles"]) {
  return db
    .updateTable("accounts")
    .set({ staffRoles })
    .where("id", "=", id)
    .returningAll()
    .executeTakeFirstOrThrow();
}

/** Takes a lock that makes two admins who remove each other do so one after the other. */
export async function hasOtherAdmin(db: Db, id: string): Promise<boolean> {
  await lockKey(db, "admins");
  const other = await db
    .selectFrom("accounts")
    .select("id")
    .where("role", "=", "staff")
    .where("id", "<>", id)
    .where(sql<boolean>`'ADMIN' = any(staff_roles)`)
    .limit(1)
    .executeTakeFirst();
  return other !== undefined;
}

/** Sessions, resets and idempotency keys go with the row. */
export async function deleteAccount({ sql: db, emit }: Transaction<Tables>, locked: Account) {
  const erased = { id: locked.id, version: locked.version + 1 };
  await db.deleteFrom("accounts").where("id", "=", erased.id).execute();
  await db.insertInto("erasedAccounts").values(erased).execute();
  await forgetEvents(db, CustomerChangedSchema, [erased.id]);
  emit(CustomerChangedSchema, erased.id, { customer: toErasedState(erased) });
}

function selectAccount(db: Db, key: AccountKey) {
  return db
    .selectFrom("accounts")
    .selectAll()
    .where((is) => ("id" in key ? is("id", "=", key.id) : is("email", "=", key.email)));
}

function refuseTakenEmail(error: unknown): never {
  throw brokenUniqueConstraint(error) === "accounts_email"
    ? refuse("TAKEN", ["email"], "Another account has this email.")
    : error;
}
