import { z } from "zod";
import { destinationInput } from "#platform/address/input";
import type { Database } from "#platform/db/database";
import { currencyInput, exactMoneyInput } from "#platform/money/input";
import { method } from "#platform/rpc/method";
import { idInput } from "#platform/validation/ids";
import { mostLines, quantityInput } from "#platform/validation/numbers";
import { emailInput, optionalText, text } from "#platform/validation/text";
import { checkDiscountCode } from "./check-discount.js";
import { toQuote } from "./messages.js";
import { quotePurchase } from "./quote-purchase.js";
import { redeemDiscount, releaseDiscount } from "./redeem-discount.js";
import type { Tables } from "./tables.js";

const buyerInput = z
  .object({ customerId: optionalText(), email: emailInput.optional() })
  .prefault({});

const lineInput = z.object({
  productId: idInput,
  unitPrice: exactMoneyInput,
  quantity: quantityInput,
  taxable: z.boolean(),
});

export function createCheckoutHandlers(database: Database<Tables>) {
  return {
    checkDiscountCode: method({
      allow: ["service"],
      input: z.object({ code: text(), currency: currencyInput, buyer: buyerInput }),
      handle: async (input, call) => ({
        code: (await checkDiscountCode(database.sql, input, call)).code,
      }),
    }),
    quote: method({
      allow: ["service"],
      input: z.object({
        currency: currencyInput,
        lines: z.array(lineInput).max(mostLines),
        shipping: exactMoneyInput.optional(),
        destination: destinationInput.optional(),
        discountCode: optionalText(),
        buyer: buyerInput,
      }),
      handle: async (input) => toQuote(await quotePurchase(database.sql, input), input.currency),
    }),
    redeemDiscount: method({
      allow: ["service"],
      input: z.object({ orderId: idInput, discountId: idInput, buyer: buyerInput }),
      handle: (input) => redeemDiscount(database, input),
    }),
    releaseDiscount: method({
      allow: ["service"],
      input: z.object({ orderId: idInput }),
      handle: ({ orderId }) => releaseDiscount(database, orderId),
    }),
  };
}
