import { z } from "zod";
import { customerReaders } from "#platform/auth/staff-roles";
import type { Database } from "#platform/db/database";
import { pageByIdInput, toPage } from "#platform/db/page";
import { method } from "#platform/rpc/method";
import { idInput } from "#platform/validation/ids";
import { emailInput, optionalText, text } from "#platform/validation/text";
import { eraseCustomer } from "../erase-account.js";
import { toCustomer } from "../messages.js";
import { createStaffAccount } from "../open-account.js";
import { newPasswordInput } from "../passwords.js";
import { listAccounts } from "../store.js";
import type { Tables } from "../tables.js";
import { updateCustomer } from "../update-account.js";
import { setStaffRoles, staffRolesInput } from "./set-staff-roles.js";
import { currentStaff } from "./staff-authority.js";

export function createStaffHandlers(database: Database<Tables>) {
  return {
    listCustomers: method({
      allow: ["staff"],
      staff: customerReaders,
      input: z.object({
        ...pageByIdInput,
        filter: z.object({ search: optionalText(), isStaff: z.boolean().optional() }).optional(),
      }),
      async handle(input) {
        const rows = await listAccounts(database.sql, input);
        const { nodes, pageInfo } = toPage(rows, input.first, ({ id }) => id);
        return { customers: nodes.map(toCustomer), pageInfo };
      },
    }),
    createStaffAccount: method({
      allow: ["staff"],
      staff: ["ADMIN"],
      input: z.object({
        email: emailInput,
        password: newPasswordInput,
        name: text(),
        roles: staffRolesInput,
      }),
      async handle(input, { principal }) {
        await currentStaff(database.sql, principal, ["ADMIN"]);
        return { customer: toCustomer(await createStaffAccount(database, input)) };
      },
    }),
    setStaffRoles: method({
      allow: ["staff"],
      staff: ["ADMIN"],
      input: z.object({ id: idInput, roles: staffRolesInput }),
      async handle(input, { principal }) {
        const caller = await currentStaff(database.sql, principal, ["ADMIN"]);
        return { customer: toCustomer(await setStaffRoles(database, input, caller)) };
      },
    }),
    updateCustomer: method({
      allow: ["staff"],
      staff: ["SUPPORT"],
      input: z.object({
        id: idInput,
        email: emailInput,
        name: text(),
        password: newPasswordInput.optional(),
      }),
      async handle(input, { principal }) {
        const caller = await currentStaff(database.sql, principal, ["SUPPORT"]);
        return { customer: toCustomer(await updateCustomer(database, input, caller)) };
      },
    }),
    eraseCustomer: method({
      allow: ["staff"],
      staff: ["SUPPORT"],
      input: z.object({ id: idInput }),
      async handle({ id }, { principal }) {
        const caller = await currentStaff(database.sql, principal, ["SUPPORT"]);
        await eraseCustomer(database, id, caller);
        return { erasedId: id };
      },
    }),
  };
}
