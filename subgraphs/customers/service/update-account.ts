import type { Database, Transaction } from "#platform/db/database";
import { notFound } from "#platform/rpc/not-found";
import { refuse } from "#platform/rpc/refusal";
import { withConfirmedAccount, withOwnAccount } from "./own-account.js";
import { hashPassword } from "./passwords.js";
import { replacePassword } from "./sessions/change-password.js";
import { deleteResets } from "./sessions/reset-store.js";
import { checkMayManage, type Staff } from "./staff/staff-authority.js";
import { lockAccount, saveAccount } from "./store.js";
import type { Account, Tables } from "./tables.js";

interface Contact {
  email?: string;
  name?: string;
}

export function updateProfile(
  database: Database<Tables>,
  request: Contact & { id: string; currentPassword?: string },
): Promise<Account> {
  const { id, currentPassword, ...contact } = request;
  if (currentPassword) {
    const claim = { id, password: currentPassword, field: "currentPassword" };
    return withConfirmedAccount(database, claim, (transaction, locked) =>
      saveContact(transaction, locked, contact),
    );
  }
  return withOwnAccount(database, id, (transaction, locked) => {
    if (contact.email !== undefined && contact.email !== locked.email) {
      throw refuse("INVALID", ["currentPassword"], "Enter your password to change your email.");
    }
    return saveContact(transaction, locked, contact);
  });
}

export async function updateCustomer(
  database: Database<Tables>,
  { id, password, ...contact }: Contact & { id: string; password?: string },
  caller: Staff,
): Promise<Account> {
  const passwordHash = password && (await hashPassword(password));
  return database.transaction(async (transaction) => {
    const locked = await lockAccount(transaction.sql, { id });
    if (!locked) {
      throw notFound("customer");
    }
    checkMayManage(caller, locked);
    if (passwordHash) {
      await replacePassword(transaction, locked, passwordHash);
    }
    return saveContact(transaction, locked, contact);
  });
}

/** A reset that went to the old email must not open the account under its new one. */
async function saveContact(transaction: Transaction<Tables>, locked: Account, contact: Contact) {
  const saved = await saveAccount(transaction, locked, contact);
  if (saved.email !== locked.email) {
    await deleteResets(transaction.sql, locked.id);
  }
  return saved;
}
