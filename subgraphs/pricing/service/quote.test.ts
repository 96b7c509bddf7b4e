import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { largestPrice } from "#platform/money/input";
import { sum } from "#platform/money/money";
import { quote } from "./quote.js";

const noOffer = {
  percentOff: null,
  amountOff: null,
  freeShipping: false,
  minimumSubtotal: null,
  currency: null,
  productIds: [],
};

const line = (unitPrice: bigint, more = {}) => ({
  productId: "mug",
  unitPrice,
  quantity: 1,
  taxable: true,
  ...more,
});

const taxOf = (percent: bigint, more = {}) => ({
  percent: percent * 10_000n,
  includedInPrice: false,
  appliesToShipping: false,
  ...more,
});

function price(lines, { offer, taxRule, shipping = 0n, currency = "USD" } = {}) {
  return quote(
    { currency, lines, shipping },
    { offer: offer && { ...noOffer, ...offer }, taxRule },
  );
}

const each = (charges, part: string) => charges.map((charge) => charge[part]);

describe("a discount", () => {
  it("of 25% makes 19.99 into 14.99", () => {
    expect(price([line(1999n)], { offer: { percentOff: 250_000n } }).totals.total).toBe(1499n);
  });

  it("of 10% makes 100 x 0.99 into 89.10, as one line or as a hundred", () => {
    const offer = { percentOff: 100_000n };
    const hundred = Array.from({ length: 100 }, () => line(99n));
    expect(price([line(99n, { quantity: 100 })], { offer }).totals.total).toBe(8910n);
    expect(price(hundred, { offer }).totals.total).toBe(8910n);
  });

  it("of 100% with free shipping leaves nothing to pay", () => {
    const offer = { percentOff: 1_000_000n, freeShipping: true };
    const taxRule = taxOf(21n, { appliesToShipping: true });
    const { totals, shipping } = price([line(1999n)], { offer, taxRule, shipping: 500n });
    expect(totals).toMatchObject({ discount: 1999n, shipping: 0n, tax: 0n, total: 0n });
    expect(shipping).toEqual({ discount: 500n, tax: 0n, total: 0n });
  });

  it("takes no more than the eligible lines come to", () => {
    const offer = { amountOff: 5000n, currency: "USD", productIds: ["mug"] };
    const lines = [line(1200n), line(9000n, { productId: "rug" })];
    const result = price(lines, { offer, shipping: 500n });
    expect(each(result.lines, "discount")).toEqual([1200n, 0n]);
    expect(result.totals.total).toBe(9500n);
  });

  it("measures its minimum on the whole subtotal, without shipping", () => {
    const offer = { amountOff: 100n, minimumSubtotal: 5000n, currency: "USD", productIds: ["mug"] };
    const withRug = (rug: bigint) =>
      price([line(1000n), line(rug, { productId: "rug" })], { offer, shipping: 500n });
    expect(withRug(4000n).totals.discount).toBe(100n);
    expect(withRug(3999n).discountProblem).toBe(
      "This code needs a subtotal of at least 50.00 USD.",
    );
  });

  it.each([
    [{ amountOff: 100n, currency: "EUR" }, "This code is for purchases in EUR."],
    [{ productIds: ["rug"] }, "This code is for products that are not in the cart."],
  ])("is left out whole, free shipping too, when it does not suit (%#)", (terms, problem) => {
    const result = price([line(1000n)], {
      offer: { ...terms, freeShipping: true },
      shipping: 500n,
    });
    expect(result).toMatchObject({ discountProblem: problem, totals: { total: 1500n } });
  });
});

describe("tax", () => {
  it("of 21% makes 8.50 into 10.29", () => {
    expect(price([line(850n)], { taxRule: taxOf(21n) }).totals.total).toBe(1029n);
  });

  it("is found within a price that includes it", () => {
    const { totals } = price([line(1029n)], { taxRule: taxOf(21n, { includedInPrice: true }) });
    expect(totals).toMatchObject({ tax: 179n, total: 1029n, taxIncluded: true });
  });

  it("is rounded for each line, and spares what is not taxable", () => {
    const lines = [line(5n), line(5n), line(5n, { taxable: false })];
    expect(each(price(lines, { taxRule: taxOf(10n) }).lines, "tax")).toEqual([1n, 1n, 0n]);
  });

  it("falls on shipping only where the rate says so", () => {
    const taxOnShipping = (appliesToShipping: boolean) =>
      price([], { taxRule: taxOf(20n, { appliesToShipping }), shipping: 500n }).totals.tax;
    expect([false, true].map(taxOnShipping)).toEqual([0n, 100n]);
  });
});

describe("any quote", () => {
  const amounts = fc.oneof(fc.bigInt(0n, 200n), fc.bigInt(0n, largestPrice));
  const percents = fc.oneof(fc.bigInt(0n, 1_000_000n), fc.constantFrom(50_000n, 500_000n));
  const products = ["mug", "rug", "jug"];
  const lines = fc.record({
    productId: fc.constantFrom(...products),
    unitPrice: amounts,
    quantity: fc.oneof(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 9999 })),
    taxable: fc.boolean(),
  });
  const scope = { freeShipping: fc.boolean(), productIds: fc.subarray(products) };
  const cases = fc.record({
    lines: fc.array(lines, { maxLength: 8 }),
    shipping: amounts,
    offer: fc.oneof(
      fc.record({ ...scope, percentOff: percents }),
      fc.record({ ...scope, amountOff: amounts }),
      fc.record(scope),
    ),
    taxRule: fc.record({
      percent: percents,
      includedInPrice: fc.boolean(),
      appliesToShipping: fc.boolean(),
    }),
  });

  function forAnyQuote(check) {
    const property = fc.property(cases, (given) => check(price(given.lines, given), given));
    fc.assert(property, { seed: 4217, numRuns: 1000 });
  }

  /** Rounds as on paper, by the first digit after the point, to share no code with the quote. */
  function rounded(dividend: bigint, divisor: bigint) {
    const tenths = (dividend * 10n) / divisor;
    return tenths / 10n + (tenths % 10n >= 5n ? 1n : 0n);
  }

  const amountOf = ({ unitPrice, quantity }) => unitPrice * BigInt(quantity);

  it("has parts that sum to its totals, and none is negative", () => {
    forAnyQuote(({ lines, shipping, totals }) => {
      const charges = [...lines, shipping];
      expect(sum(each(lines, "discount"))).toBe(totals.discount);
      expect(sum(each(charges, "tax"))).toBe(totals.tax);
      expect(sum(each(charges, "total"))).toBe(totals.total);
      expect([...charges, totals].flatMap(Object.values).filter((part) => part < 0n)).toEqual([]);
    });
  });

  it("follows the formula of Totals", () => {
    forAnyQuote(({ totals }, given) => {
      const { subtotal, discount, shipping, tax, total } = totals;
      const added = given.taxRule.includedInPrice ? 0n : tax;
      expect(subtotal).toBe(sum(given.lines.map(amountOf)));
      expect(total).toBe(subtotal - discount + shipping + added);
    });
  });

  it("takes off what the offer says, from each eligible line in proportion", () => {
    forAnyQuote((result, { lines, offer, shipping }) => {
      const covers = ({ productId }) =>
        offer.productIds.length === 0 || offer.productIds.includes(productId);
      const eligible = sum(lines.filter(covers).map(amountOf));
      const wanted = offer.amountOff ?? rounded(eligible * (offer.percentOff ?? 0n), 1_000_000n);
      const left = eligible - wanted;
      const discount = left < 0n ? eligible : wanted;
      const applies = offer.productIds.length === 0 || lines.some(covers);
      expect(result.totals.discount).toBe(discount);
      expect(result.totals.shipping).toBe(applies && offer.freeShipping ? 0n : shipping);
      for (const [index, own] of lines.entries()) {
        const isShared = covers(own) && eligible > 0n;
        const floor = isShared ? (discount * amountOf(own)) / eligible : 0n;
        expect(isShared ? [floor, floor + 1n] : [0n]).toContain(result.lines[index].discount);
      }
    });
  });

  it("taxes what is left of each line, and of the shipping", () => {
    forAnyQuote((result, { lines, taxRule }) => {
      const { percent, includedInPrice, appliesToShipping } = taxRule;
      const taxOn = (amount: bigint) =>
        rounded(amount * percent, 1_000_000n + (includedInPrice ? percent : 0n));
      const taxes = lines.map((own, index) =>
        own.taxable ? taxOn(amountOf(own) - result.lines[index].discount) : 0n,
      );
      expect(each(result.lines, "tax")).toEqual(taxes);
      expect(result.shipping.tax).toBe(appliesToShipping ? taxOn(result.totals.shipping) : 0n);
    });
  });
});
