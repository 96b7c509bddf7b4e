import { z } from "zod";
import { accountIdOf, anyone } from "#platform/auth/principal";
import { staffRoles } from "#platform/auth/staff-roles";
import { visibleAccounts } from "#platform/auth/visible-accounts";
import type { Database } from "#platform/db/database";
import { scanInput } from "#platform/db/scan";
import { method } from "#platform/rpc/method";
import { idBatchInput, idInput } from "#platform/validation/ids";
import { emailInput, text } from "#platform/validation/text";
import { listCustomerStates } from "./customer-states.js";
import { eraseMyAccount } from "./erase-account.js";
import { toCustomer, toCustomerState, toErasedState, toPersonalData } from "./messages.js";
import { accountHolders } from "./own-account.js";
import { passwordInput } from "./passwords.js";
import { listIdentities } from "./sessions/identity-store.js";
import { listSessions } from "./sessions/store.js";
import { findAccount, findAccounts, findErasedAccount } from "./store.js";
import type { Tables } from "./tables.js";
import { updateProfile } from "./update-account.js";

export function createAccountHandlers(database: Database<Tables>) {
  return {
    getMyAccount: method({
      allow: anyone,
      input: z.object({}),
      async handle(_input, { principal }) {
        const id = accountIdOf(principal);
        const account = id === undefined ? undefined : await findAccount(database.sql, { id });
        return { customer: account && toCustomer(account) };
      },
    }),
    batchGetCustomers: method({
      allow: anyone,
      input: z.object({ ids: idBatchInput }),
      async handle({ ids }, { principal }) {
        const visible = visibleAccounts(principal, ids);
        return { customers: (await findAccounts(database.sql, visible)).map(toCustomer) };
      },
    }),
    getCustomerState: method({
      allow: ["service"],
      input: z.object({ id: idInput }),
      async handle({ id }) {
        const account = await findAccount(database.sql, { id });
        if (account) {
          return { customer: toCustomerState(account) };
        }
        const erased = await findErasedAccount(database.sql, id);
        return { customer: erased && toErasedState(erased) };
      },
    }),
    listCustomerStates: method({
      allow: ["staff", "service"],
      input: scanInput,
      handle: (scan) => listCustomerStates(database.sql, scan),
    }),
    updateProfile: method({
      allow: accountHolders,
      staff: staffRoles,
      input: z.object({
        name: text().optional(),
        email: emailInput.optional(),
        currentPassword: passwordInput.optional(),
      }),
      async handle(input, { principal: { id } }) {
        return { customer: toCustomer(await updateProfile(database, { ...input, id })) };
      },
    }),
    exportMyData: method({
      allow: accountHolders,
      staff: staffRoles,
      input: z.object({}),
      async handle(_input, { principal: { id } }) {
        const account = await findAccount(database.sql, { id });
        const sessions = await listSessions(database.sql, id);
        const identities = await listIdentities(database.sql, id);
        return { personalData: account && toPersonalData(account, sessions, identities) };
      },
    }),
    eraseMyAccount: method({
      allow: accountHolders,
      staff: staffRoles,
      input: z.object({ password: passwordInput }),
      async handle({ password }, { principal: { id } }) {
        await eraseMyAccount(database, { id, password });
        return { erasedId: id };
      },
    }),
  };
}
