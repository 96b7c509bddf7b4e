import type { OrderState } from "../order.js";

export interface Units {
  variantId: string;
  quantity: number;
}

export interface PaymentChoice {
  provider: string;
  token?: string;
}

/** One call to another domain, which is safe to repeat. Stored, so these names never change. */
export type Step =
  | { name: "reserveStock" }
  | { name: "redeemDiscount" }
  | { name: "authorizePayment"; payment: PaymentChoice }
  | { name: "awaitPayment"; payment: PaymentChoice }
  | { name: "commitStock" }
  | { name: "confirm" }
  | { name: "capturePayment" }
  | { name: "completeCart" }
  | { name: "reversePayment" }
  | { name: "releaseDiscount" }
  | { name: "releaseStock" }
  | { name: "createShipment"; parcelId: string; tracking: Tracking }
  | { name: "refundPayment"; refundId: string }
  | ({ name: "settleStock"; key: string } & Partial<Record<Fate, Units[]>>);

type Fate = "shipped" | "released" | "writtenOff" | "returned";

interface Tracking {
  carrier?: string;
  trackingNumber?: string;
  trackingUrl?: string;
}

export type StepNamed<Name extends Step["name"]> = Extract<Step, { name: Name }>;

export function checkoutSteps(order: OrderState, payment: PaymentChoice): Step[] {
  const needsPayment = order.totals.total > 0n;
  return [
    { name: "reserveStock" },
    ...onlyIf(order.discount !== undefined, { name: "redeemDiscount" }),
    ...onlyIf(needsPayment, { name: "authorizePayment", payment }),
    { name: "commitStock" },
    { name: "confirm" },
    ...onlyIf(needsPayment, { name: "capturePayment" }),
    { name: "completeCart" },
  ];
}

/**
 * Undoes a checkout in reverse. The first of the remaining steps may be in flight, so it is undone
 * too; the later ones never started, and their domains are not needed.
 */
export function compensationSteps(order: OrderState, remaining: Step[]): Step[] {
  const mayHaveRun = (name: Step["name"]) => !remaining.slice(1).some((step) => step.name === name);
  return [
    ...onlyIf(order.totals.total > 0n && mayHaveRun("authorizePayment"), {
      name: "reversePayment",
    }),
    ...onlyIf(!!order.discount && mayHaveRun("redeemDiscount"), { name: "releaseDiscount" }),
    { name: "releaseStock" },
  ];
}

export function onlyIf(condition: boolean, step: Step): Step[] {
  return condition ? [step] : [];
}
