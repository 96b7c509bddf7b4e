import { z } from "zod";
import { countryInput, destinationInput } from "#platform/address/input";
import { staffRoles } from "#platform/auth/staff-roles";
import type { Database } from "#platform/db/database";
import { cursorInput, pageByIdInput, pageSizeInput, toPage } from "#platform/db/page";
import { exportMethod } from "#platform/domain/personal-data";
import type { Runtime } from "#platform/domain/runtime";
import { currencyInput, exactMoneyInput } from "#platform/money/input";
import { type Handlers, method } from "#platform/rpc/method";
import { idInput } from "#platform/validation/ids";
import { mostLines, quantityInput } from "#platform/validation/numbers";
import { emailInput, optionalText, rawText, text } from "#platform/validation/text";
import type { PricingService } from "#proto/pricing/v1/pricing_pb";
import { createAuditHandlers } from "./audit.js";
import { checkDiscountCode } from "./check-discount.js";
import { discountInput } from "./discount-input.js";
import { findDiscount, listDiscounts } from "./discount-store.js";
import { createDiscount, deleteDiscount, updateDiscount } from "./edit-discounts.js";
import { deleteTaxRate, setTaxRate } from "./edit-tax-rates.js";
import { toDiscount, toDiscountUse, toQuote, toTaxRate } from "./messages.js";
import { percentInput } from "./percent.js";
import { quotePurchase } from "./quote-purchase.js";
import { redeemDiscount, releaseDiscount } from "./redeem-discount.js";
import { listUses } from "./redemption-store.js";
import type { Tables } from "./tables.js";
import { listTaxRates } from "./tax-store.js";

const buyerInput = z
  .object({ customerId: optionalText(), email: emailInput.optional() })
  .prefault({});

const lineInput = z.object({
  productId: idInput,
  unitPrice: exactMoneyInput,
  quantity: quantityInput,
  taxable: z.boolean(),
});

const placeInput = { country: countryInput, region: optionalText(100) };

export function createHandlers({ database }: Runtime<Tables>): Handlers<typeof PricingService> {
  return {
    ...checkoutHandlers(database),
    ...discountHandlers(database),
    ...taxHandlers(database),
    ...createAuditHandlers(database.sql),
  };
}

function checkoutHandlers(database: Database<Tables>) {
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

function discountHandlers({ sql }: Database<Tables>) {
  return {
    createDiscount: method({
      allow: ["staff"],
      staff: ["CATALOG"],
      input: z.object({ discount: discountInput }),
      handle: async ({ discount }) => ({
        discount: toDiscount(await createDiscount(sql, discount)),
      }),
    }),
    updateDiscount: method({
      allow: ["staff"],
      staff: ["CATALOG"],
      input: z.object({ id: idInput, discount: discountInput }),
      handle: async ({ id, discount }) => ({
        discount: toDiscount(await updateDiscount(sql, id, discount)),
      }),
    }),
    deleteDiscount: method({
      allow: ["staff"],
      staff: ["CATALOG"],
      input: z.object({ id: idInput }),
      handle: async ({ id }) => ({ discount: toDiscount(await deleteDiscount(sql, id)) }),
    }),
    getDiscount: method({
      allow: ["staff"],
      staff: ["CATALOG", "SUPPORT", "VIEWER"],
      input: z.object({ id: idInput }),
      async handle({ id }) {
        const discount = await findDiscount(sql, id);
        return { discount: discount && toDiscount(discount) };
      },
    }),
    listDiscounts: method({
      allow: ["staff"],
      staff: ["CATALOG", "SUPPORT", "VIEWER"],
      input: z.object({
        ...pageByIdInput,
        filter: z.object({ search: optionalText() }).optional(),
      }),
      async handle({ filter, ...page }) {
        const rows = await listDiscounts(sql, { ...page, ...filter });
        const { nodes, pageInfo } = toPage(rows, page.first, ({ id }) => id);
        return { discounts: nodes.map(toDiscount), pageInfo };
      },
    }),
    exportDiscountUses: exportMethod(async (customerId) => ({
      uses: (await listUses(sql, customerId)).map(toDiscountUse),
    })),
  };
}

function taxHandlers({ sql }: Database<Tables>) {
  return {
    setTaxRate: method({
      allow: ["staff"],
      staff: ["ADMIN"],
      input: z.object({
        ...placeInput,
        percent: percentInput,
        includedInPrice: z.boolean().default(false),
        appliesToShipping: z.boolean().default(false),
        name: optionalText(),
      }),
      handle: async (input) => ({ taxRate: toTaxRate(await setTaxRate(sql, input)) }),
    }),
    deleteTaxRate: method({
      allow: ["staff"],
      staff: ["ADMIN"],
      input: z.object(placeInput),
      handle: async (input) => ({ taxRate: toTaxRate(await deleteTaxRate(sql, input)) }),
    }),
    listTaxRates: method({
      allow: ["staff"],
      staff: staffRoles,
      input: z.object({
        first: pageSizeInput,
        after: cursorInput(z.object({ country: countryInput, regionKey: rawText(2000) })),
        filter: z.object({ country: countryInput.optional() }).optional(),
      }),
      async handle({ filter, ...page }) {
        const rows = await listTaxRates(sql, { ...page, ...filter });
        const { nodes, pageInfo } = toPage(rows, page.first, ({ country, regionKey }) => ({
          country,
          regionKey,
        }));
        return { taxRates: nodes.map(toTaxRate), pageInfo };
      },
    }),
  };
}
