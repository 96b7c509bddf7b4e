import { z } from "zod";
import { anyone } from "#platform/auth/principal";
import type { Runtime } from "#platform/domain/runtime";
import { priceListInput } from "#platform/money/input";
import { method, type VerifiedCall } from "#platform/rpc/method";
import { idBatchInput, idInput } from "#platform/validation/ids";
import { idempotencyKeyInput } from "#platform/validation/text";
import {
  createProduct,
  deleteProduct,
  setProductPublished,
  setVariantPrices,
  updateProduct,
} from "./edit-product.js";
import { givenList, idOrHandleInput, onlyKeyOf, productInput } from "./inputs.js";
import { toProductMessage, toVariantMessage } from "./messages.js";
import type { Product } from "./product.js";
import type { ProductReader } from "./product-reader.js";
import { findVariants } from "./product-store.js";
import type { Tables } from "./tables.js";
import { viewerOf } from "./viewer.js";

export function createProductHandlers(
  { database, settings }: Runtime<Tables>,
  readProducts: ProductReader,
) {
  const shopCurrency = settings.STOA_CURRENCY;
  const catalog = { database, shopCurrency };
  const toMessage = (product: Product) => toProductMessage(product, shopCurrency);

  async function readVariants(ids: string[], call: VerifiedCall) {
    const found = await findVariants(database.sql, ids, viewerOf(call));
    return found.map(({ variant, product }) => toVariantMessage(variant, product, shopCurrency));
  }

  return {
    batchGetVariants: method({
      allow: anyone,
      input: z.object({ ids: idBatchInput }),
      handle: async ({ ids }, call) => ({ variants: await readVariants(ids, call) }),
    }),
    getVariant: method({
      allow: anyone,
      input: z.object({ id: idInput }),
      handle: async ({ id }, call) => ({ variant: (await readVariants([id], call))[0] }),
    }),
    batchGetProducts: method({
      allow: anyone,
      input: z.object({ ids: idBatchInput }),
      handle: async ({ ids }, call) => ({
        products: await readProducts("id", [...new Set(ids)], viewerOf(call)),
      }),
    }),
    getProduct: method({
      allow: anyone,
      input: idOrHandleInput,
      async handle(input, call) {
        const { column, value } = onlyKeyOf(input);
        const [product] = await readProducts(column, [value], viewerOf(call));
        return { product };
      },
    }),
    createProduct: method({
      allow: ["staff"],
      staff: ["CATALOG"],
      input: z.object({ product: productInput, idempotencyKey: idempotencyKeyInput.optional() }),
      handle: async ({ product, idempotencyKey }) => ({
        product: toMessage(await createProduct(catalog, product, idempotencyKey)),
      }),
    }),
    updateProduct: method({
      allow: ["staff"],
      staff: ["CATALOG"],
      input: z.object({ id: idInput, product: productInput }),
      handle: async ({ id, product }) => ({
        product: toMessage(await updateProduct(catalog, id, product)),
      }),
    }),
    setProductPublished: method({
      allow: ["staff"],
      staff: ["CATALOG"],
      input: z.object({ id: idInput, published: z.boolean() }),
      handle: async ({ id, published }) => ({
        product: toMessage(await setProductPublished(catalog, id, published)),
      }),
    }),
    setVariantPrices: method({
      allow: ["staff"],
      staff: ["CATALOG"],
      input: z.object({
        variantId: idInput,
        prices: priceListInput,
        compareAtPrices: priceListInput,
        clearCompareAtPrices: z.boolean(),
      }),
      async handle(input) {
        const compareAtPrices = givenList(input.compareAtPrices, input.clearCompareAtPrices);
        const product = await setVariantPrices(catalog, { ...input, compareAtPrices });
        return { variant: toMessage(product).variants.find(({ id }) => id === input.variantId) };
      },
    }),
    deleteProduct: method({
      allow: ["staff"],
      staff: ["CATALOG"],
      input: z.object({ id: idInput }),
      handle: async ({ id }) => ({ product: toMessage(await deleteProduct(catalog, id)) }),
    }),
  };
}
