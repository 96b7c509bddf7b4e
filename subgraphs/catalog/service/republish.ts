import type { Kysely } from "kysely";
import { republishMethod } from "#platform/events/republish";
import { ProductChangedSchema } from "#proto/catalog/v1/catalog_pb";
import { toProductEvent } from "./product-event.js";
import { listOldestProducts } from "./product-store.js";
import type { Tables } from "./tables.js";
import { staffViewer } from "./viewer.js";

export function createRepublisher(db: Kysely<Tables>, shopCurrency: string) {
  return republishMethod(db, {
    event: ProductChangedSchema,
    list: (page) => listOldestProducts(db, page, staffViewer),
    idOf: ({ id }) => id,
    toEvent: (product) => toProductEvent(product, shopCurrency),
  });
}
