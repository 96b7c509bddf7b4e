import { z } from "zod";
import { anyone } from "#platform/auth/principal";
import { cursorInput, pageSizeInput } from "#platform/db/page";
import type { Runtime } from "#platform/domain/runtime";
import { enumInput, optionalEnumInput } from "#platform/rpc/enums";
import { method } from "#platform/rpc/method";
import { ProductCount, ProductSort } from "#proto/catalog/v1/browse_pb";
import type { ProductReader } from "../product-reader.js";
import type { Tables } from "../tables.js";
import { viewerOf } from "../viewer.js";
import { countProducts } from "./count-products.js";
import { filterInput } from "./filter.js";
import { listProductIds } from "./list-products.js";
import { positionInput } from "./position.js";

export function createBrowseHandlers(
  { database, settings }: Runtime<Tables>,
  readProducts: ProductReader,
) {
  const filter = filterInput(settings.STOA_CURRENCY);
  return {
    listProducts: method({
      allow: anyone,
      input: z.object({
        first: pageSizeInput,
        after: cursorInput(positionInput),
        filter,
        sort: optionalEnumInput(ProductSort),
      }),
      async handle(input, call) {
        const viewer = viewerOf(call);
        const { ids, pageInfo } = await listProductIds(database.sql, { viewer, ...input });
        return { products: await readProducts("id", ids, viewer), pageInfo };
      },
    }),
    countProducts: method({
      allow: anyone,
      input: z.object({ filter, counts: z.array(enumInput(ProductCount)).max(100) }),
      handle: (input, call) => countProducts(database.sql, { ...input, viewer: viewerOf(call) }),
    }),
  };
}
