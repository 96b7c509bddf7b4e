import { z } from "zod";
import { type StaffRole, staffRolesOf } from "#platform/auth/staff-roles";
import type { Database } from "#platform/db/database";
import { enumInput } from "#platform/rpc/enums";
import { notFound } from "#platform/rpc/not-found";
import * as proto from "#proto/customers/v1/accounts_pb";
import { lockAccount, saveStaffRoles } from "../store.js";
import type { Account, Tables } from "../tables.js";
import { isOperator, keepAnAdmin, type Staff } from "./staff-authority.js";

export const staffRolesInput = z
  .array(enumInput(proto.StaffRole))
  .min(1, { error: "Give at least one role." })
  .transform((roles) => staffRolesOf(roles));

export function setStaffRoles(
  database: Database<Tables>,
  { id, roles }: { id: string; roles: StaffRole[] },
  caller: Staff,
): Promise<Account> {
  return database.transaction(async ({ sql }) => {
    const locked = await lockAccount(sql, { id });
    if (locked?.role !== "staff") {
      throw notFound("staff account");
    }
    if (!roles.includes("ADMIN") && !isOperator(caller)) {
      await keepAnAdmin(sql, locked, ["roles"]);
    }
    return saveStaffRoles(sql, id, roles);
  });
}
