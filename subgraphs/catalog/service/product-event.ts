import { create, toBinary } from "@bufbuild/protobuf";
import { refuse } from "#platform/rpc/refusal";
import { ProductChangedSchema } from "#proto/catalog/v1/catalog_pb";
import { toProductMessage } from "./messages.js";
import type { Product } from "./product.js";

// An event that the broker will not take would stay in the outbox for ever.
const largestProductMegabytes = 4;

// With every field at its limit, a product takes under 2.5 MB and a variant under 40 kB.
const variantsThatAlwaysFit = 25;

export function toProductEvent(product: Product, shopCurrency: string) {
  return { product: toProductMessage(product, shopCurrency), version: product.version };
}

export function checkEventSize(product: Product, shopCurrency: string): void {
  if (product.variants.length <= variantsThatAlwaysFit) {
    return;
  }
  const event = create(ProductChangedSchema, toProductEvent(product, shopCurrency));
  if (toBinary(ProductChangedSchema, event).length > largestProductMegabytes * 2 ** 20) {
    const message = `A product with its variants may take ${largestProductMegabytes} MB. Split it.`;
    throw refuse("INVALID", [], message);
  }
}
