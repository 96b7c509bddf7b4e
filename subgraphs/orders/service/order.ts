import { z } from "zod";
import type { EnumName } from "#platform/rpc/enums";
import type { Violation } from "#platform/rpc/refusal";
import type { OrderStatus } from "#proto/orders/v1/order_pb";
import type { Actor } from "./timeline.js";

export type Status = EnumName<typeof OrderStatus>;

// JSON has neither 64-bit numbers nor times, so both are stored as text.
const minorUnits = z.coerce.bigint();
const time = z.coerce.date();

const address = z.object({
  name: z.string(),
  line1: z.string(),
  line2: z.string().optional(),
  city: z.string(),
  region: z.string().optional(),
  postalCode: z.string().optional(),
  country: z.string(),
});

const line = z.object({
  id: z.string(),
  variantId: z.string(),
  productId: z.string(),
  title: z.string(),
  variantTitle: z.string().optional(),
  sku: z.string().optional(),
  imageUrl: z.string().optional(),
  quantity: z.number(),
  unitPrice: minorUnits,
  discount: minorUnits,
  tax: minorUnits,
  total: minorUnits,
});

const lineQuantity = z.object({ lineId: z.string(), quantity: z.number() });

/** How a repeat of the request that made something is recognised. */
const request = z.object({ key: z.string(), fingerprint: z.string() });

/** Units promised to a shipment. They count as shipped once shipping has recorded it. */
const parcel = z.object({
  id: z.string(),
  request,
  actor: z.custom<Actor>(),
  lines: z.array(lineQuantity),
  /** The newest version of the shipment that is known here. Zero until it is recorded. */
  shipmentVersion: z.number(),
  isDelivered: z.boolean(),
});

const refund = z.object({
  id: z.string(),
  /** Absent for a cancellation's refund. */
  request: request.optional(),
  amount: minorUnits,
  /** `unshipped` is how many of the units had not shipped, and now never will. */
  lines: z.array(lineQuantity.extend({ unshipped: z.number(), amount: minorUnits })),
  includesShipping: z.boolean(),
  requestedAt: time,
  completedAt: time.optional(),
});

/** The stored form of an order. A later release must still read what this one writes. */
export const orderState = z.object({
  version: z.number(),
  status: z.custom<Status>(),
  placedAt: time,
  confirmedAt: time.optional(),
  isPaid: z.boolean(),
  paymentDueAt: time.optional(),
  paymentInstructions: z.string().optional(),
  closingReason: z.string().optional(),
  /** What its checkout answers, now and on every repeat. */
  failure: z.custom<Violation[]>().optional(),

  customerId: z.string().optional(),
  email: z.string().optional(),
  isErased: z.boolean().optional(),
  cart: z.object({ id: z.string(), round: z.number() }),
  /** Unique among orders, so one round of a cart gives one order. Dropped if it comes to nothing. */
  cartClaim: z.string().optional(),

  currency: z.string(),
  lines: z.array(line),
  totals: z.object({
    subtotal: minorUnits,
    discount: minorUnits,
    shipping: minorUnits,
    tax: minorUnits,
    total: minorUnits,
    taxIncluded: z.boolean(),
  }),
  discount: z.object({ id: z.string(), code: z.string() }).optional(),

  shippingAddress: address.optional(),
  /** While the address is the replica's: the newest customer version it was checked against. */
  replicaVersion: z.number().optional(),
  addressHold: z.object({ newerAddress: address.optional() }).optional(),
  shipping: z
    .object({
      methodId: z.string(),
      methodName: z.string(),
      price: minorUnits,
      /** What the buyer pays for it, after discount and with tax. */
      total: minorUnits,
      minDays: z.number().optional(),
      maxDays: z.number().optional(),
    })
    .optional(),

  parcels: z.array(parcel),
  refunds: z.array(refund),
});

export type OrderState = z.output<typeof orderState>;
export type Order = OrderState & { id: string; number: string };
export type Line = z.output<typeof line>;
export type LineQuantity = z.output<typeof lineQuantity>;
export type Parcel = z.output<typeof parcel>;
export type Refund = z.output<typeof refund>;

export function isClosed({ status }: OrderState): boolean {
  return status === "CANCELLED" || status === "FAILED";
}
