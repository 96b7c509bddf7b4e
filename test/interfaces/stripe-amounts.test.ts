import { codes } from "currency-codes";
import { expect, it } from "vitest";
import { digitsOf, isCurrency } from "#platform/money/currency";
import { stripeAmountOf } from "../../storefront/shop/checkout/stripe-amount.js";
import { exactStripeAmount } from "../../subgraphs/payments/service/providers/stripe/amounts.js";

it("tells Stripe.js the amount that payments charges, in every currency that Stripe takes", () => {
  const amounts = codes()
    .filter(isCurrency)
    .map((currency) => ({
      currency,
      charged: exactStripeAmount({
        minorUnits: 120n * 10n ** BigInt(digitsOf(currency)),
        currency,
      }),
      told: stripeAmountOf({ amount: (120).toFixed(digitsOf(currency)), currency }),
    }))
    .filter(({ charged }) => charged !== undefined);
  expect(amounts).toContainEqual({ currency: "ISK", charged: 12_000, told: 12_000 });
  expect(amounts.filter(({ charged, told }) => charged !== told)).toEqual([]);
});
