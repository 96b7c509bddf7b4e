import { z } from "zod";
import type { Database } from "#platform/db/database";
import { pageByIdInput, toPage } from "#platform/db/page";
import { exportMethod } from "#platform/domain/personal-data";
import { method } from "#platform/rpc/method";
import { idInput } from "#platform/validation/ids";
import { optionalText } from "#platform/validation/text";
import { discountInput } from "./discount-input.js";
import { findDiscount, listDiscounts } from "./discount-store.js";
import { createDiscount, deleteDiscount, updateDiscount } from "./edit-discounts.js";
import { toDiscount, toDiscountUse } from "./messages.js";
import { listUses } from "./redemption-store.js";
import type { Tables } from "./tables.js";

export function createDiscountHandlers({ sql }: Database<Tables>) {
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
