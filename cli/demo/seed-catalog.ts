import { z } from "zod";
import type { DemoProduct } from "./data/product.js";
import { collections, plentifulStock } from "./data/shop.js";
import { type GatewayClient, userErrors } from "./gateway-client.js";
import type { PriceList } from "./prices.js";
import { toProductInput } from "./product-input.js";

const createProduct = `mutation ($input: ProductInput!) {
  createProduct(input: $input) { ${userErrors} }
}`;

const findProduct = `query ($handle: String!) {
  product(handle: $handle) { id variants { id stock { available } } }
}`;

const setStock = `mutation ($variantId: ID!, $onHand: Int!, $allowBackorder: Boolean!) {
  setStock(variantId: $variantId, onHand: $onHand, allowBackorder: $allowBackorder) {
    ${userErrors}
  }
}`;

const createCollection = `mutation ($input: CollectionInput!) {
  createCollection(input: $input) { ${userErrors} }
}`;

const storedProduct = z.object({
  id: z.string(),
  variants: z.array(
    z.object({ id: z.string(), stock: z.object({ available: z.number().nullable() }) }),
  ),
});

export async function seedCatalog(
  staff: GatewayClient,
  priceList: PriceList,
  webUrl?: string,
): Promise<void> {
  const inputs = collections.flatMap(({ vendor, products }) =>
    products.map((product) => toProductInput({ ...product, vendor }, priceList, webUrl)),
  );
  // The default listing is newest first.
  for (const input of inputs.toReversed()) {
    await staff.mutate(createProduct, { input });
  }
  for (const { handle, title, description, products } of collections) {
    const productIds = await Promise.all(products.map((product) => stockUp(staff, product)));
    await staff.mutate(createCollection, { input: { handle, title, description, productIds } });
  }
}

/** Counts the variants that have no stock yet, and gives the product's id. */
async function stockUp(staff: GatewayClient, { handle, stock }: DemoProduct): Promise<string> {
  const product = storedProduct.parse(await staff.query(findProduct, { handle }));
  if (stock === "untracked") {
    return product.id;
  }
  const count = { onHand: stock ? 0 : plentifulStock, allowBackorder: stock === "backorder" };
  for (const { id } of product.variants.filter((variant) => variant.stock.available === null)) {
    await staff.mutate(setStock, { variantId: id, ...count });
  }
  return product.id;
}
