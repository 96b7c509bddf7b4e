import { z } from "zod";
import { countryInput } from "#platform/address/input";
import { staffRoles } from "#platform/auth/staff-roles";
import type { Database } from "#platform/db/database";
import { cursorInput, pageSizeInput, toPage } from "#platform/db/page";
import { method } from "#platform/rpc/method";
import { optionalText, rawText } from "#platform/validation/text";
import { deleteTaxRate, setTaxRate } from "./edit-tax-rates.js";
import { toTaxRate } from "./messages.js";
import { percentInput } from "./percent.js";
import type { Tables } from "./tables.js";
import { listTaxRates } from "./tax-store.js";

const placeInput = { country: countryInput, region: optionalText(100) };

export function createTaxHandlers({ sql }: Database<Tables>) {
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
