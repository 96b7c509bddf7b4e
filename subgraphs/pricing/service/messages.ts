import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import { money } from "#platform/money/money";
import type { Discount } from "./discount.js";
import { formatPercent } from "./percent.js";
import type { Charge, Quote } from "./quote.js";
import type { TaxRate } from "./tax-rate.js";

export function toDiscount(discount: Discount) {
  const { percentOff, currency, startsAt, endsAt } = discount;
  const toMoney = (amount: bigint | null) =>
    amount === null || currency === null ? undefined : money(amount, currency);
  return {
    id: discount.id,
    code: discount.code,
    percentOff: percentOff === null ? undefined : formatPercent(percentOff),
    amountOff: toMoney(discount.amountOff),
    freeShipping: discount.freeShipping,
    startsAt: startsAt ? timestampFromDate(startsAt) : undefined,
    endsAt: endsAt ? timestampFromDate(endsAt) : undefined,
    minimumSubtotal: toMoney(discount.minimumSubtotal),
    productIds: discount.productIds,
    usageLimit: discount.usageLimit ?? undefined,
    perCustomerLimit: discount.perCustomerLimit ?? undefined,
    active: discount.active,
    timesUsed: discount.timesUsed,
    createdAt: timestampFromDate(discount.createdAt),
  };
}

export function toDiscountUse(use: { orderId: string; code: string; at: Date }) {
  return { ...use, at: timestampFromDate(use.at) };
}

export function toTaxRate(rate: TaxRate) {
  return {
    country: rate.country,
    region: rate.region ?? undefined,
    percent: formatPercent(rate.percent),
    includedInPrice: rate.includedInPrice,
    appliesToShipping: rate.appliesToShipping,
    name: rate.name ?? undefined,
  };
}

export function toQuote(quote: Quote & { discountId?: string }, currency: string) {
  const { totals, discountId, discountProblem } = quote;
  return {
    lines: quote.lines.map((line) => toCharge(line, currency)),
    shipping: toCharge(quote.shipping, currency),
    totals: {
      ...toCharge(totals, currency),
      subtotal: money(totals.subtotal, currency),
      shipping: money(totals.shipping, currency),
      taxIncluded: totals.taxIncluded,
    },
    discountId,
    discountProblem,
  };
}

function toCharge({ discount, tax, total }: Charge, currency: string) {
  return {
    discount: money(discount, currency),
    tax: money(tax, currency),
    total: money(total, currency),
  };
}
