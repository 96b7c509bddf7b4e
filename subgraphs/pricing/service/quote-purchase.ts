import type { Money } from "#platform/money/money";
import { refuse } from "#platform/rpc/refusal";
import { availabilityOfCode } from "./check-discount.js";
import type { Buyer } from "./discount.js";
import { type Line, type Purchase, type Quote, quote, subtotalOf } from "./quote.js";
import type { Db } from "./tables.js";
import { type Destination, findTaxRate } from "./tax-store.js";

// Tax can double it, and the total must fit in 64 bits.
const largestPurchase = 2n ** 62n - 1n;

interface QuoteRequest {
  currency: string;
  lines: (Omit<Line, "unitPrice"> & { unitPrice: Money })[];
  shipping?: Money;
  destination?: Destination;
  discountCode?: string;
  buyer: Buyer;
}

export async function quotePurchase(
  db: Db,
  request: QuoteRequest,
): Promise<Quote & { discountId?: string }> {
  const { destination, discountCode, buyer } = request;
  const purchase = toPurchase(request);
  if (subtotalOf(purchase) + purchase.shipping > largestPurchase) {
    throw refuse("INVALID", ["lines"], "This is more than one order can cost.");
  }
  const [taxRule, code] = await Promise.all([
    destination && findTaxRate(db, destination),
    discountCode === undefined ? undefined : availabilityOfCode(db, discountCode, buyer),
  ]);
  const result = quote(purchase, { offer: code?.discount, taxRule });
  const discountProblem = code?.problem ?? result.discountProblem;
  return discountProblem
    ? { ...result, discountProblem }
    : { ...result, discountId: code?.discount?.id };
}

function toPurchase({ currency, lines, shipping }: QuoteRequest): Purchase {
  function minorUnitsOf(amount: Money, field: (string | number)[]): bigint {
    if (amount.currency !== currency) {
      throw refuse("INVALID", [...field, "currency"], `Give every amount in ${currency}.`);
    }
    return amount.minorUnits;
  }

  return {
    currency,
    lines: lines.map((line, index) => ({
      ...line,
      unitPrice: minorUnitsOf(line.unitPrice, ["lines", index, "unitPrice"]),
    })),
    shipping: shipping ? minorUnitsOf(shipping, ["shipping"]) : 0n,
  };
}
