import { z } from "zod";
import { destinationInput } from "#platform/address/input";
import { anyone } from "#platform/auth/principal";
import { staffRoles } from "#platform/auth/staff-roles";
import type { Database } from "#platform/db/database";
import { pageByIdInput, toPage } from "#platform/db/page";
import { exactMoneyInput } from "#platform/money/input";
import { method } from "#platform/rpc/method";
import { idBatchInput, idInput } from "#platform/validation/ids";
import { idempotencyKeyInput } from "#platform/validation/text";
import { createMethod, deleteMethod, updateMethod } from "./edit-methods.js";
import { methodInput } from "./inputs.js";
import { findAllMethods, findMethods, listMethods } from "./method-store.js";
import { optionsFor } from "./rates.js";
import type { Tables } from "./tables.js";

export function createMethodHandlers(database: Database<Tables>) {
  return {
    listShippingOptions: method({
      allow: anyone,
      input: z.object({
        destination: destinationInput,
        subtotal: exactMoneyInput,
        weightGrams: z.bigint().nonnegative({ error: "Use a weight of 0 or more." }),
      }),
      async handle(parcel) {
        return { options: optionsFor(await findAllMethods(database.sql), parcel) };
      },
    }),
    batchGetShippingMethods: method({
      allow: anyone,
      input: z.object({ ids: idBatchInput }),
      handle: async ({ ids }) => ({ shippingMethods: await findMethods(database.sql, ids) }),
    }),
    listShippingMethods: method({
      allow: ["staff"],
      staff: staffRoles,
      input: z.object(pageByIdInput),
      async handle(page) {
        const rows = await listMethods(database.sql, page);
        const { nodes, pageInfo } = toPage(rows, page.first, ({ id }) => id);
        return { shippingMethods: nodes, pageInfo };
      },
    }),
    getShippingMethod: method({
      allow: ["staff"],
      staff: staffRoles,
      input: z.object({ id: idInput }),
      handle: async ({ id }) => ({ shippingMethod: (await findMethods(database.sql, [id]))[0] }),
    }),
    createShippingMethod: method({
      allow: ["staff"],
      staff: ["ADMIN"],
      input: z.object({
        shippingMethod: methodInput,
        idempotencyKey: idempotencyKeyInput.optional(),
      }),
      async handle({ shippingMethod, idempotencyKey }) {
        return { shippingMethod: await createMethod(database, shippingMethod, idempotencyKey) };
      },
    }),
    updateShippingMethod: method({
      allow: ["staff"],
      staff: ["ADMIN"],
      input: z.object({ id: idInput, shippingMethod: methodInput }),
      async handle({ id, shippingMethod }) {
        return { shippingMethod: await updateMethod(database, id, shippingMethod) };
      },
    }),
    deleteShippingMethod: method({
      allow: ["staff"],
      staff: ["ADMIN"],
      input: z.object({ id: idInput }),
      handle: async ({ id }) => ({ shippingMethod: await deleteMethod(database, id) }),
    }),
  };
}
