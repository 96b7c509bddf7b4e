import { createHash } from "node:crypto";
import type { Percent } from "./percent.js";

/** What a discount gives, and to which carts. */
export interface Offer {
  percentOff: Percent | null;
  amountOff: bigint | null;
  freeShipping: boolean;
  minimumSubtotal: bigint | null;
  /** Of both amounts. A discount with neither suits every currency. */
  currency: string | null;
  /** Empty for all products. */
  productIds: string[];
}

export interface DiscountTerms extends Offer {
  code: string;
  startsAt: Date | null;
  endsAt: Date | null;
  usageLimit: number | null;
  perCustomerLimit: number | null;
  active: boolean;
}

export interface Discount extends DiscountTerms {
  id: string;
  timesUsed: number;
  createdAt: Date;
}

export interface Buyer {
  customerId?: string;
  email?: string;
}

/** One answer for unknown, inactive, early and expired codes, so that a guess reveals no campaign. */
export const notValid = "This code is not valid.";

/** What codes are compared by. Going down and then up also joins ß with SS, and İ with i. */
export function codeKeyOf(code: string): string {
  return code.normalize("NFKC").toLowerCase().toUpperCase().replaceAll("I\u0307", "I");
}

/** Salted by discount, so that stored hashes do not link one person's uses of different codes. */
export function emailHashOf(discountId: string, { email }: Buyer): string | null {
  return email ? createHash("sha256").update(`${discountId} ${email}`).digest("hex") : null;
}

export function isLive({ active, startsAt, endsAt }: DiscountTerms, now: Date): boolean {
  return active && (startsAt === null || startsAt <= now) && (endsAt === null || now < endsAt);
}

export function limitProblem(discount: Discount, usesByBuyer: number): string | undefined {
  const { usageLimit, perCustomerLimit, timesUsed } = discount;
  if (usageLimit !== null && timesUsed >= usageLimit) {
    return "This code has been used up.";
  }
  if (perCustomerLimit !== null && usesByBuyer >= perCustomerLimit) {
    return "You have already used this code as often as it allows.";
  }
  return undefined;
}

export function currencyProblem(offer: Offer, currency: string): string | undefined {
  const suits = offer.currency === null || offer.currency === currency;
  return suits ? undefined : `This code is for purchases in ${offer.currency}.`;
}
