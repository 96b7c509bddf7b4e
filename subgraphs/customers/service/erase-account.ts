import type { Database } from "#platform/db/database";
import { refuse } from "#platform/rpc/refusal";
import { withConfirmedAccount } from "./own-account.js";
import { deleteAccount, findErasedAccount, lockAccount } from "./store.js";
import type { Tables } from "./tables.js";

export async function eraseMyAccount(
  database: Database<Tables>,
  { id, password }: { id: string; password: string },
): Promise<void> {
  try {
    await withConfirmedAccount(database, { id, password, field: "password" }, deleteAccount);
  } catch (error) {
    // A repeat finds no account to check the password against, and has what it asked for.
    if (!(await findErasedAccount(database.sql, id))) {
      throw error;
    }
  }
}

export function eraseCustomer(database: Database<Tables>, id: string): Promise<void> {
  return database.transaction(async (transaction) => {
    const locked = await lockAccount(transaction.sql, { id });
    if (locked) {
      await deleteAccount(transaction, locked);
    } else if (!(await findErasedAccount(transaction.sql, id))) {
      throw refuse("NOT_FOUND", ["id"], "There is no such account.");
    }
  });
}
