import type { Database } from "#platform/db/database";
import { hashPassword } from "./passwords.js";
import { rememberClient } from "./sessions/known-client-store.js";
import { type Session, type Sessions, startSession } from "./sessions/sign-in.js";
import { insertAccount } from "./store.js";
import type { Account, Tables } from "./tables.js";

interface NewAccount {
  email: string;
  name: string;
  password: string;
}

export async function register(
  { database, lifeSeconds }: Sessions,
  { email, name, password }: NewAccount,
  address: string,
): Promise<Session> {
  const details = { email, name, passwordHash: await hashPassword(password) };
  return database.transaction(async (transaction) => {
    const account = await insertAccount(transaction, { ...details, role: "customer" });
    await rememberClient(transaction.sql, account.id, address);
    return startSession(transaction, account, lifeSeconds);
  });
}

export async function createStaffAccount(
  database: Database<Tables>,
  { email, name, password, roles }: NewAccount & { roles: Account["staffRoles"] },
): Promise<Account> {
  const passwordHash = await hashPassword(password);
  return database.transaction((transaction) =>
    insertAccount(transaction, { email, name, passwordHash, role: "staff", staffRoles: roles }),
  );
}
