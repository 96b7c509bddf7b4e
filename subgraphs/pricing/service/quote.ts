import { allocate, formatMoney, money, sum } from "#platform/money/money";
import { currencyProblem, type Offer } from "./discount.js";
import { percentOf } from "./percent.js";
import { noTax, type TaxRule, taxOn } from "./tax-rate.js";

/** Every amount here is in minor units of the purchase's currency. */
export interface Purchase {
  currency: string;
  lines: Line[];
  shipping: bigint;
}

export interface Line {
  productId: string;
  unitPrice: bigint;
  quantity: number;
  taxable: boolean;
}

export interface Charge {
  discount: bigint;
  tax: bigint;
  total: bigint;
}

export interface Quote {
  lines: Charge[];
  shipping: Charge;
  totals: Charge & { subtotal: bigint; shipping: bigint; taxIncluded: boolean };
  /** Why the offer was left out, if it was. */
  discountProblem?: string;
}

export function quote(purchase: Purchase, terms: { offer?: Offer; taxRule?: TaxRule }): Quote {
  const { taxRule = noTax } = terms;
  const discountProblem = terms.offer && offerProblem(terms.offer, purchase);
  const offer = discountProblem ? undefined : terms.offer;
  const discounts = offer ? spreadDiscount(offer, purchase.lines) : [];
  const lines = purchase.lines.map((line, index) =>
    charge(amountOf(line), discounts[index] ?? 0n, line.taxable ? taxRule : noTax),
  );
  const waived = offer?.freeShipping ? purchase.shipping : 0n;
  const shipping = charge(purchase.shipping, waived, taxRule.appliesToShipping ? taxRule : noTax);
  const charges = [...lines, shipping];
  const totals = {
    subtotal: subtotalOf(purchase),
    discount: sum(discounts),
    shipping: purchase.shipping - waived,
    tax: sum(charges.map(({ tax }) => tax)),
    total: sum(charges.map(({ total }) => total)),
    taxIncluded: taxRule.includedInPrice,
  };
  return { lines, shipping, totals, discountProblem };
}

export function subtotalOf({ lines }: Purchase): bigint {
  return sum(lines.map(amountOf));
}

function offerProblem(offer: Offer, purchase: Purchase): string | undefined {
  return currencyProblem(offer, purchase.currency) ?? goodsProblem(offer, purchase);
}

function goodsProblem(offer: Offer, purchase: Purchase): string | undefined {
  const { minimumSubtotal, productIds } = offer;
  if (productIds.length > 0 && !purchase.lines.some((line) => isEligible(offer, line))) {
    return "This code is for products that are not in the cart.";
  }
  if (minimumSubtotal !== null && subtotalOf(purchase) < minimumSubtotal) {
    const minimum = formatMoney(money(minimumSubtotal, purchase.currency));
    return `This code needs a subtotal of at least ${minimum}.`;
  }
  return undefined;
}

/** Rounds once, on the eligible subtotal: rounding each line would let the errors add up. */
function spreadDiscount(offer: Offer, lines: Line[]): bigint[] {
  const weights = lines.map((line) => (isEligible(offer, line) ? amountOf(line) : 0n));
  const eligible = sum(weights);
  const wanted = offer.amountOff ?? percentOf(eligible, offer.percentOff ?? 0n);
  // biome-ignore lint/complexity/useMathMinMax: Math.min throws on bigints
  return allocate(wanted < eligible ? wanted : eligible, weights);
}

function charge(amount: bigint, discount: bigint, taxRule: TaxRule): Charge {
  const discounted = amount - discount;
  const tax = taxOn(discounted, taxRule);
  return { discount, tax, total: taxRule.includedInPrice ? discounted : discounted + tax };
}

function isEligible({ productIds }: Offer, { productId }: Line): boolean {
  return productIds.length === 0 || productIds.includes(productId);
}

function amountOf({ unitPrice, quantity }: Line): bigint {
  return unitPrice * BigInt(quantity);
}
