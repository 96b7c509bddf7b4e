import { z } from "zod";
import { readSettings } from "#platform/config/settings";
import type { Runtime } from "#platform/domain/runtime";
import { method } from "#platform/rpc/method";
import { idInput } from "#platform/validation/ids";
import { distinct } from "#platform/validation/lists";
import { mostLines, quantityInput } from "#platform/validation/numbers";
import { idempotencyKeyInput } from "#platform/validation/text";
import { commitReservation, releaseReservation, reserveStock } from "./reserve-stock.js";
import { inventorySettings } from "./settings.js";
import { settleReservation } from "./settle-reservation.js";
import type { Tables } from "./tables.js";

const unitsInput = z
  .array(z.object({ variantId: idInput, quantity: quantityInput }))
  .max(mostLines)
  .check(distinct("variantId", "Give each variant once."));

export function createReservationHandlers({ database, environment }: Runtime<Tables>) {
  const seconds = readSettings(inventorySettings, environment).STOA_RESERVATION_SECONDS;
  return {
    reserveStock: method({
      allow: ["service"],
      input: z.object({ orderId: idInput, lines: unitsInput }),
      handle: (input) => reserveStock(database, { ...input, seconds }),
    }),
    commitReservation: method({
      allow: ["service"],
      input: z.object({ orderId: idInput }),
      handle: ({ orderId }) => commitReservation(database, orderId),
    }),
    releaseReservation: method({
      allow: ["service"],
      input: z.object({ orderId: idInput }),
      handle: ({ orderId }) => releaseReservation(database, orderId),
    }),
    settleReservation: method({
      allow: ["service"],
      input: z.object({
        orderId: idInput,
        idempotencyKey: idempotencyKeyInput,
        shipped: unitsInput,
        released: unitsInput,
        writtenOff: unitsInput,
        returned: unitsInput,
      }),
      handle: (input) => settleReservation(database, input),
    }),
  };
}
