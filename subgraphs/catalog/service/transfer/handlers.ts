import { z } from "zod";
import { staffRoles } from "#platform/auth/staff-roles";
import { pageByIdInput, toPage } from "#platform/db/page";
import type { Runtime } from "#platform/domain/runtime";
import { method } from "#platform/rpc/method";
import { idBatchInput } from "#platform/validation/ids";
import { rawText, text } from "#platform/validation/text";
import { ViolationCode } from "#proto/common/v1/violation_pb";
import { handleInput } from "../inputs.js";
import { toProductMessage } from "../messages.js";
import { listOldestProducts } from "../product-store.js";
import type { Tables } from "../tables.js";
import { viewerOf } from "../viewer.js";
import { importCollection } from "./import-collection.js";
import { type Imported, importProducts, isAccepted, type Refused } from "./import-products.js";
import { findLayout, findPlacements } from "./store.js";

export function createTransferHandlers({ database, settings }: Runtime<Tables>) {
  const shopCurrency = settings.STOA_CURRENCY;
  return {
    importProducts: method({
      allow: ["staff"],
      staff: ["CATALOG"],
      input: z.object({ products: z.array(z.unknown()).max(500), dryRun: z.boolean() }),
      async handle(input) {
        const results = await importProducts({ database, shopCurrency }, input);
        return { products: results.map(toImportedProduct), shopCurrency };
      },
    }),
    importCollection: method({
      allow: ["staff"],
      staff: ["CATALOG"],
      input: z.object({
        handle: handleInput,
        title: text(),
        description: rawText(10_000).optional(),
        productIds: idBatchInput,
        reorder: z.boolean(),
        dryRun: z.boolean(),
      }),
      handle: (input) => importCollection(database, input),
    }),
    getExportLayout: method({
      allow: ["staff"],
      staff: staffRoles,
      input: z.object({}),
      handle: async () => ({ ...(await findLayout(database.sql)), shopCurrency }),
    }),
    exportProducts: method({
      allow: ["staff"],
      staff: staffRoles,
      input: z.object(pageByIdInput),
      async handle(input, call) {
        const rows = await listOldestProducts(database.sql, input, viewerOf(call));
        const { nodes, pageInfo } = toPage(rows, input.first, ({ id }) => id);
        const ids = nodes.map(({ id }) => id);
        return {
          products: nodes.map((product) => toProductMessage(product, shopCurrency)),
          placements: await findPlacements(database.sql, ids),
          pageInfo,
        };
      },
    }),
  };
}

function toImportedProduct(result: Imported | Refused) {
  if (!isAccepted(result)) {
    const { violations } = result;
    return { violations: violations.map((each) => ({ ...each, code: ViolationCode[each.code] })) };
  }
  const { product, created, changedFields, variantIds } = result;
  return {
    id: product.id,
    handle: product.handle,
    created,
    changedFields,
    variantIds,
    otherVariantCount: product.variants.length - variantIds.length,
    unpricedVariantCount: product.variants.filter(({ prices }) => prices.length === 0).length,
  };
}
