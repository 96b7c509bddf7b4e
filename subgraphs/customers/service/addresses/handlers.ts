import { z } from "zod";
import { addressInput } from "#platform/address/input";
import { staffRoles } from "#platform/auth/staff-roles";
import type { Database } from "#platform/db/database";
import { method } from "#platform/rpc/method";
import { idInput } from "#platform/validation/ids";
import { idempotencyKeyInput } from "#platform/validation/text";
import { accountHolders } from "../own-account.js";
import type { Tables } from "../tables.js";
import { deleteAddress, saveAddress, setDefaultAddress } from "./edit-addresses.js";

export function createAddressHandlers(database: Database<Tables>) {
  return {
    saveAddress: method({
      allow: accountHolders,
      staff: staffRoles,
      input: z.object({
        id: idInput.optional(),
        address: addressInput,
        isDefault: z.boolean(),
        idempotencyKey: idempotencyKeyInput.optional(),
      }),
      async handle(input, { principal }) {
        return { savedAddress: await saveAddress(database, { ...input, accountId: principal.id }) };
      },
    }),
    setDefaultAddress: method({
      allow: accountHolders,
      staff: staffRoles,
      input: z.object({ id: idInput }),
      async handle({ id }, { principal }) {
        return { savedAddress: await setDefaultAddress(database, principal.id, id) };
      },
    }),
    deleteAddress: method({
      allow: accountHolders,
      staff: staffRoles,
      input: z.object({ id: idInput }),
      async handle({ id }, { principal }) {
        return { savedAddress: await deleteAddress(database, principal.id, id) };
      },
    }),
  };
}
