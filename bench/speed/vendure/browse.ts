import { z } from "zod";
import type { Endpoint } from "../load/endpoint.js";
import { readingWork, type Work } from "../load/work.js";
import { checkPage, fullPagesOf, pageSize, type Shelf } from "../shelf.js";

const productFields = `
  id
  handle: slug
  title: name
  variants { id sku name price currencyCode stockLevel }
`;

const variant = z
  .object({
    id: z.string(),
    sku: z.string(),
    name: z.string(),
    price: z.int(),
    currencyCode: z.literal("USD"),
    stockLevel: z.enum(["IN_STOCK", "LOW_STOCK", "OUT_OF_STOCK"]),
  })
  .transform(({ id, sku, price, stockLevel }) => ({
    id,
    sku,
    priceCents: price,
    stock: { inStock: stockLevel !== "OUT_OF_STOCK" },
  }));

const named = z.object({ id: z.string(), handle: z.string(), title: z.string() });
const product = named.extend({ variants: z.array(variant) });

const card = named
  .extend({
    price: z.object({ min: z.int() }),
    currencyCode: z.literal("USD"),
    inStock: z.boolean(),
  })
  .transform((seen) => ({ ...seen, lowestCents: seen.price.min }));

const plainListing = (fields: string) => `query Listing($skip: Int) {
  page: products(options: { skip: $skip, take: ${pageSize} }) { items { ${fields} } }
}`;

const searchListing = `query Listing($skip: Int) {
  page: search(input: { skip: $skip, take: ${pageSize}, groupByProduct: true }) {
    items {
      id: productId
      handle: slug
      title: productName
      price { ... on PriceRange { min max } ... on SinglePrice { min: value } }
      currencyCode
      inStock
    }
  }
}`;

export async function listingWork(endpoint: Endpoint, shelf: Shelf): Promise<Work> {
  return readingWork({
    endpoint,
    query: plainListing(productFields),
    data: pageOf(product),
    cases: await readPages(endpoint, shelf, plainListing("handle: slug")),
    check: ({ page }, { handles }) => checkPage(page.items, handles, shelf.checkProduct),
  });
}

/** The search plugin gives a product's range of prices and one flag for stock, but no variants. */
export async function searchWork(endpoint: Endpoint, shelf: Shelf): Promise<Work> {
  return readingWork({
    endpoint,
    query: searchListing,
    data: pageOf(card),
    cases: await readPages(endpoint, shelf, searchListing),
    check: ({ page }, { handles }) => checkPage(page.items, handles, shelf.checkCard),
  });
}

export function productWork(endpoint: Endpoint, shelf: Shelf): Work {
  return readingWork({
    endpoint,
    query: `query Product($handle: String) {
      product(slug: $handle) { ${productFields} descriptionHtml: description }
    }`,
    data: z.object({ product: product.extend({ descriptionHtml: z.string() }) }),
    cases: shelf.handles.map((handle) => ({ variables: { handle } })),
    check: ({ product }, { variables }) => shelf.checkProduct(product, variables.handle),
  });
}

export async function readVariantIds(endpoint: Endpoint): Promise<Map<string, string>> {
  const query = `query ($skip: Int) {
    page: search(input: { skip: $skip, take: ${pageSize} }) { items { sku id: productVariantId } }
  }`;
  const pages = await walk(endpoint, query, z.object({ sku: z.string(), id: z.string() }));
  return new Map(pages.flat().map(({ sku, id }) => [sku, id]));
}

async function readPages(endpoint: Endpoint, shelf: Shelf, query: string) {
  const pages = await walk(endpoint, query, z.object({ handle: z.string() }));
  return fullPagesOf(
    shelf,
    pages.map((items, index) => ({
      variables: { skip: index * pageSize },
      handles: items.map(({ handle }) => handle),
    })),
  );
}

async function walk<Item>(endpoint: Endpoint, query: string, item: z.ZodType<Item>) {
  const pages: Item[][] = [];
  while ((pages.at(-1)?.length ?? pageSize) === pageSize) {
    const variables = { skip: pages.length * pageSize };
    pages.push((await endpoint.ask({ query, variables, data: pageOf(item) })).page.items);
  }
  return pages;
}

function pageOf<Item>(item: z.ZodType<Item>) {
  return z.object({ page: z.object({ items: z.array(item) }) });
}
