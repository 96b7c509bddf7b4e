import { republishMethod } from "#platform/events/republish";
import { ProductChangedSchema } from "#proto/catalog/v1/catalog_pb";
import { toProductEvent } from "./product-event.js";
import { listOldestProducts } from "./product-store.js";
import type { Db } from "./tables.js";
import { staffViewer } from "./viewer.js";

export function createRepublisher(db: Db, shopCurrency: string) {
  return republishMethod(db, {
    event: ProductChangedSchema,
    list: (page) => listOldestProducts(db, page, staffViewer),
    idOf: ({ id }) => id,
    toEvent: (product) => toProductEvent(product, shopCurrency),
  });
}
