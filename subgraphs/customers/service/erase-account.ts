import type { Database } from "#platform/db/database";
import { notFound } from "#platform/rpc/not-found";
import { withConfirmedAccount } from "./own-account.js";
import { checkMayManage, isOperator, keepAnAdmin, type Staff } from "./staff/staff-authority.js";
import { deleteAccount, findErasedAccount, lockAccount } from "./store.js";
import type { Tables } from "./tables.js";

export async function eraseMyAccount(
  database: Database<Tables>,
  { id, password }: { id: string; password: string },
): Promise<void> {
  try {
    await withConfirmedAccount(
      database,
      { id, password, field: "password" },
      async (transaction, locked) => {
        await keepAnAdmin(transaction.sql, locked, []);
        await deleteAccount(transaction, locked);
      },
    );
  } catch (error) {
    // A repeat finds no account to check the password against, and has what it asked for.
    if (!(await findErasedAccount(database.sql, id))) {
      throw error;
    }
  }
}

export function eraseCustomer(
  database: Database<Tables>,
  id: string,
  caller: Staff,
): Promise<void> {
  return database.transaction(async (transaction) => {
    const locked = await lockAccount(transaction.sql, { id });
    if (locked) {
      checkMayManage(caller, locked);
      if (!isOperator(caller)) {
        await keepAnAdmin(transaction.sql, locked, ["id"]);
      }
      await deleteAccount(transaction, locked);
    } else if (!(await findErasedAccount(transaction.sql, id))) {
      throw notFound("customer");
    }
  });
}
