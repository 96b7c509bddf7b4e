import type { Runtime } from "#platform/domain/runtime";
import { type Call, newCall } from "#platform/rpc/call";
import { type Violation, violationsOf } from "#platform/rpc/refusal";
import { CartsService } from "#proto/carts/v1/carts_pb";
import { InventoryService } from "#proto/inventory/v1/inventory_pb";
import { PaymentsService } from "#proto/payments/v1/payments_pb";
import { PricingService } from "#proto/pricing/v1/pricing_pb";
import { ShippingService } from "#proto/shipping/v1/shipping_pb";
import { withParcel } from "../fulfilment.js";
import type { Order } from "../order.js";
import type { OrdersSettings } from "../settings.js";
import type { Tables } from "../tables.js";
import { countOfUnits } from "../timeline.js";
import { checkoutFailed, notAwaiting, type Outcome } from "./outcome.js";
import {
  authorizePayment,
  capturePayment,
  refundPayment,
  reversePayment,
} from "./payment-steps.js";
import type { Step, StepNamed } from "./steps.js";

/** Runs the first of the steps. It throws when the step has to be tried again. */
export type PerformStep = (order: Order, remaining: [Step, ...Step[]]) => Promise<Outcome>;

/** A refusal of one of these ends the checkout. Any other step is retried until it is done. */
const decidingSteps = new Set<Step["name"]>([
  "reserveStock",
  "redeemDiscount",
  "authorizePayment",
  "commitStock",
  "capturePayment",
]);

/** Until these are done the buyer has been promised nothing, so an outage may end the checkout. */
const openingSteps = new Set<Step["name"]>(["reserveStock", "redeemDiscount", "authorizePayment"]);

export function createStepPerformer(
  runtime: Runtime<Tables>,
  settings: OrdersSettings,
): PerformStep {
  const carts = runtime.serviceClient(CartsService);
  const inventory = runtime.serviceClient(InventoryService);
  const payments = runtime.serviceClient(PaymentsService);
  const pricing = runtime.serviceClient(PricingService);
  const shipping = runtime.serviceClient(ShippingService);

  async function createShipment(order: Order, step: StepNamed<"createShipment">, call: Call) {
    const parcel = order.parcels.find(({ id }) => id === step.parcelId);
    if (!parcel) {
      throw new RangeError(`Expected a parcel of ${order.id}, but got ${step.parcelId}.`);
    }
    const { id, lines, actor } = parcel;
    const { minDays, maxDays } = order.shipping ?? {};
    const owner = { orderId: order.id, customerId: order.customerId };
    await shipping.createShipment(
      { ...step.tracking, ...owner, id, lines, minDays, maxDays },
      call,
    );
    const change: Outcome["change"] = (current) => {
      const known = current.parcels.find((other) => other.id === id)?.shipmentVersion ?? 0;
      return {
        order: withParcel(current, id, { shipmentVersion: Math.max(known, 1) }),
        entries: [{ kind: "SHIPPED", message: `Shipped ${countOfUnits(lines)}.`, actor }],
      };
    };
    return { change };
  }

  const dispatch: PerformStep = (order, remaining) => {
    const [step] = remaining;
    const { id: orderId, customerId, email, cart } = order;
    const call = newCall({ requestId: orderId });
    const work = { payments, settings, order, remaining, call };
    const lines = order.lines.map(({ variantId, quantity }) => ({ variantId, quantity }));
    switch (step.name) {
      case "reserveStock":
        return done(inventory.reserveStock({ orderId, lines }, call));
      case "redeemDiscount": {
        const use = { orderId, discountId: order.discount?.id, buyer: { customerId, email } };
        return done(pricing.redeemDiscount(use, call));
      }
      case "authorizePayment":
      case "awaitPayment":
        return authorizePayment(work, step.payment);
      case "commitStock":
        return done(inventory.commitReservation({ orderId }, call));
      case "confirm":
        return Promise.resolve({ change: confirm });
      case "capturePayment":
        return capturePayment(work);
      case "completeCart":
        return done(carts.completeCart({ cartId: cart.id, round: cart.round, lines }, call));
      case "reversePayment":
        return reversePayment(work);
      case "releaseDiscount":
        return done(pricing.releaseDiscount({ orderId }, call));
      case "releaseStock":
        return done(inventory.releaseReservation({ orderId }, call));
      case "createShipment":
        return createShipment(order, step, call);
      case "refundPayment":
        return refundPayment(work, step.refundId);
      case "settleStock":
        return done(
          inventory.settleReservation({ ...step, orderId, idempotencyKey: step.key }, call),
        );
    }
  };

  return async (order, remaining) => {
    const [{ name }] = remaining;
    try {
      return await dispatch(order, remaining);
    } catch (error) {
      const violations = violationsOf(error);
      if (violations.length > 0 && decidingSteps.has(name)) {
        const failure = violations.map((violation) => forBuyer(violation, order, name));
        return checkoutFailed(order, remaining, failure);
      }
      const ageSeconds = (Date.now() - order.placedAt.getTime()) / 1000;
      if (openingSteps.has(name) && ageSeconds > settings.STOA_PAYMENT_WINDOW_SECONDS) {
        const message = "The order could not be completed in time. Check out again.";
        return checkoutFailed(order, remaining, [{ code: "CONFLICT", field: [], message }]);
      }
      throw error;
    }
  };
}

const confirm: Outcome["change"] = (order) => ({
  order: {
    ...notAwaiting(order),
    status: "CONFIRMED",
    confirmedAt: new Date(),
    isPaid: order.totals.total === 0n,
  },
  entries: [{ kind: "CONFIRMED", message: "Confirmed." }],
});

async function done(reply: Promise<unknown>): Promise<Outcome> {
  await reply;
  return {};
}

/** Another domain names a field of its own request. The buyer needs the field of the checkout. */
function forBuyer(violation: Violation, order: Order, step: Step["name"]): Violation {
  const [first, index] = violation.field;
  if (step === "authorizePayment" || step === "capturePayment") {
    const isChoice = first === "provider" || first === "token";
    return { ...violation, field: isChoice ? ["payment", first] : ["payment"] };
  }
  const title = first === "lines" ? order.lines[Number(index)]?.title : undefined;
  const message = title === undefined ? violation.message : `${title}: ${violation.message}`;
  return { ...violation, field: ["cartId"], message };
}
