import { z } from "zod";
import { anyone, maySeeOrder } from "#platform/auth/principal";
import { customerReaders } from "#platform/auth/staff-roles";
import type { Database } from "#platform/db/database";
import { cursorInput, pageSizeInput, toPage } from "#platform/db/page";
import { exportMethod } from "#platform/domain/personal-data";
import { optionalEnumInput } from "#platform/rpc/enums";
import { method } from "#platform/rpc/method";
import { idBatchInput, idInput } from "#platform/validation/ids";
import { distinct } from "#platform/validation/lists";
import { mostLines, quantityInput } from "#platform/validation/numbers";
import { optionalText } from "#platform/validation/text";
import { optionalHttpUrlInput } from "#platform/validation/url";
import { ShipmentStatus } from "#proto/shipping/v1/shipping_pb";
import { createShipment } from "./create-shipment.js";
import { daysInput } from "./inputs.js";
import { toShipment } from "./messages.js";
import {
  findCustomerShipments,
  findOrderShipments,
  findShipment,
  listShipments,
} from "./shipment-store.js";
import type { Tables } from "./tables.js";
import { markDelivered, replaceTracking } from "./track-shipment.js";

const trackingInput = {
  carrier: optionalText(),
  trackingNumber: optionalText(),
  trackingUrl: optionalHttpUrlInput,
};

const linesInput = z
  .array(z.object({ lineId: idInput, quantity: quantityInput }))
  .min(1)
  .max(mostLines)
  .check(distinct("lineId", "Give each line once."));

const positionInput = z.int().transform(BigInt);

export function createShipmentHandlers(database: Database<Tables>) {
  return {
    createShipment: method({
      allow: ["service"],
      input: z.object({
        id: idInput.min(1),
        orderId: idInput.min(1),
        customerId: idInput.optional(),
        lines: linesInput,
        ...trackingInput,
        minDays: daysInput,
        maxDays: daysInput,
      }),
      handle: async (input) => ({ shipment: toShipment(await createShipment(database, input)) }),
    }),
    batchGetOrderShipments: method({
      allow: anyone,
      input: z.object({ orderIds: idBatchInput }),
      async handle({ orderIds }, { principal }) {
        const found = await findOrderShipments(database.sql, orderIds);
        const visible = found.filter((shipment) => maySeeOrder(principal, shipment));
        return { shipments: visible.map(toShipment) };
      },
    }),
    listShipments: method({
      allow: ["staff"],
      staff: customerReaders,
      input: z.object({
        first: pageSizeInput,
        after: cursorInput(positionInput),
        filter: z.object({ status: optionalEnumInput(ShipmentStatus) }).optional(),
      }),
      async handle({ filter, ...page }) {
        const rows = await listShipments(database.sql, { ...page, ...filter });
        const { nodes, pageInfo } = toPage(rows, page.first, ({ position }) => Number(position));
        return { shipments: nodes.map(toShipment), pageInfo };
      },
    }),
    getShipment: method({
      allow: ["staff"],
      staff: customerReaders,
      input: z.object({ id: idInput }),
      async handle({ id }) {
        const shipment = await findShipment(database.sql, id);
        return { shipment: shipment && toShipment(shipment) };
      },
    }),
    updateShipment: method({
      allow: ["staff"],
      staff: ["FULFILMENT"],
      input: z.object({ id: idInput, ...trackingInput }),
      async handle(input, { principal }) {
        const shipment = await replaceTracking(database, { ...input, staffId: principal.id });
        return { shipment: toShipment(shipment) };
      },
    }),
    markShipmentDelivered: method({
      allow: ["staff"],
      staff: ["FULFILMENT"],
      input: z.object({ id: idInput }),
      async handle({ id }, { principal }) {
        const shipment = await markDelivered(database, { id, staffId: principal.id });
        return { shipment: toShipment(shipment) };
      },
    }),
    exportShipments: exportMethod(async (customerId) => {
      const shipments = await findCustomerShipments(database.sql, customerId);
      return { shipments: shipments.map(toShipment) };
    }),
  };
}
