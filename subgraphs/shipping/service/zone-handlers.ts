import { z } from "zod";
import { staffRoles } from "#platform/auth/staff-roles";
import type { Database } from "#platform/db/database";
import { pageByIdInput, toPage } from "#platform/db/page";
import { method } from "#platform/rpc/method";
import { idInput } from "#platform/validation/ids";
import { idempotencyKeyInput } from "#platform/validation/text";
import { createZone, deleteZone, updateZone } from "./edit-zones.js";
import { zoneInput } from "./inputs.js";
import type { Tables } from "./tables.js";
import { findZone, listZones } from "./zone-store.js";

export function createZoneHandlers(database: Database<Tables>) {
  return {
    listShippingZones: method({
      allow: ["staff"],
      staff: staffRoles,
      input: z.object(pageByIdInput),
      async handle(page) {
        const rows = await listZones(database.sql, page);
        const { nodes, pageInfo } = toPage(rows, page.first, ({ id }) => id);
        return { shippingZones: nodes, pageInfo };
      },
    }),
    getShippingZone: method({
      allow: ["staff"],
      staff: staffRoles,
      input: z.object({ id: idInput }),
      handle: async ({ id }) => ({ shippingZone: await findZone(database.sql, id) }),
    }),
    createShippingZone: method({
      allow: ["staff"],
      staff: ["ADMIN"],
      input: z.object({ shippingZone: zoneInput, idempotencyKey: idempotencyKeyInput.optional() }),
      async handle({ shippingZone, idempotencyKey }) {
        return { shippingZone: await createZone(database, shippingZone, idempotencyKey) };
      },
    }),
    updateShippingZone: method({
      allow: ["staff"],
      staff: ["ADMIN"],
      input: z.object({ id: idInput, shippingZone: zoneInput }),
      async handle({ id, shippingZone }) {
        return { shippingZone: await updateZone(database, { ...shippingZone, id }) };
      },
    }),
    deleteShippingZone: method({
      allow: ["staff"],
      staff: ["ADMIN"],
      input: z.object({ id: idInput }),
      handle: async ({ id }) => ({ shippingZone: await deleteZone(database, id) }),
    }),
  };
}
