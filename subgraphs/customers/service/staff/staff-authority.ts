import { operatorId, type Principal } from "#platform/auth/principal";
import type { StaffRole } from "#platform/auth/staff-roles";
import { requireStaffRole } from "#platform/rpc/method";
import { refuse } from "#platform/rpc/refusal";
import { findApiKey } from "../api-keys/store.js";
import { noAccount } from "../own-account.js";
import { findAccount, findErasedAccount, hasOtherAdmin } from "../store.js";
import type { Account, Db } from "../tables.js";

export type Staff = Extract<Principal, { role: "staff" }>;

/**
 * Checks the caller's roles as they are now, and gives the caller with those. A token outlives an
 * erasure, a demotion or a revocation by some minutes, in which it must not win access back.
 */
export async function currentStaff(
  db: Db,
  caller: Staff,
  wanted: readonly StaffRole[],
): Promise<Staff> {
  const { id } = caller;
  const key = await findApiKey(db, id);
  if (key?.revokedAt || (await findErasedAccount(db, id))) {
    throw noAccount();
  }
  const { staffRoles } = (await findAccount(db, { id })) ?? caller;
  const current = { ...caller, staffRoles };
  requireStaffRole(current, wanted);
  return current;
}

/** Whoever can set an account's email or password can become its holder. */
export function checkMayManage(caller: Staff, account: Account): void {
  if (account.role === "staff") {
    requireStaffRole(caller, ["ADMIN"]);
  }
}

/** The operator holds the signing key, so can always make another admin. */
export function isOperator({ id }: Staff): boolean {
  return id === operatorId;
}

/** Comes before an account stops being an admin, in the same transaction. */
export async function keepAnAdmin(db: Db, locked: Account, field: string[]): Promise<void> {
  if (locked.staffRoles.includes("ADMIN") && !(await hasOtherAdmin(db, locked.id))) {
    throw refuse("CONFLICT", field, "This is the last admin. Make another one first.");
  }
}
