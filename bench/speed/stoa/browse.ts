import { z } from "zod";
import type { Endpoint } from "../load/endpoint.js";
import { readingWork, type Work } from "../load/work.js";
import { checkPage, fullPagesOf, pageSize, type Shelf } from "../shelf.js";

export type Index = Awaited<ReturnType<typeof readIndex>>;

export const cents = z
  .object({ amount: z.string().regex(/^\d+\.\d\d$/), currency: z.literal("USD") })
  .transform(({ amount }) => Number(amount.replace(".", "")));

const productFields = `
  id
  handle
  title
  variants { id sku title price { amount currency } stock { inStock available } }
`;

const variant = z
  .object({
    id: z.string(),
    sku: z.string(),
    title: z.string(),
    price: cents,
    stock: z.object({ inStock: z.boolean(), available: z.int().nullable() }),
  })
  .transform(({ sku, price, stock }) => ({ sku, priceCents: price, stock }));

const product = z.object({
  id: z.string(),
  handle: z.string(),
  title: z.string(),
  variants: z.array(variant),
});

const describedProduct = product.extend({ descriptionHtml: z.string() });

const indexPage = z.object({
  products: z.object({
    nodes: z.array(
      z.object({
        handle: z.string(),
        variants: z.array(z.object({ id: z.string(), sku: z.string() })),
      }),
    ),
    pageInfo: z.object({ hasNextPage: z.boolean(), endCursor: z.string().nullable() }),
  }),
});

/** Walks the listing once, for its cursors and the variants' ids. */
export async function readIndex(gateway: Endpoint, shelf: Shelf) {
  const query = `query ($after: String) {
    products(first: ${pageSize}, after: $after) {
      nodes { handle variants { id sku } }
      pageInfo { hasNextPage endCursor }
    }
  }`;
  const pages = [];
  const variantIds = new Map<string, string>();
  let variables: { after: string | null } | undefined = { after: null };
  while (variables) {
    const page: z.output<typeof indexPage> = await gateway.ask({
      query,
      variables,
      data: indexPage,
    });
    const { nodes, pageInfo } = page.products;
    const variants = nodes.flatMap((node) => node.variants);
    pages.push({ variables, variants, handles: nodes.map(({ handle }) => handle) });
    for (const { id, sku } of variants) {
      variantIds.set(sku, id);
    }
    variables = pageInfo.hasNextPage ? { after: pageInfo.endCursor } : undefined;
  }
  return { pages: fullPagesOf(shelf, pages), variantIds };
}

export function listingWork(endpoint: Endpoint, { shelf, index }: { shelf: Shelf; index: Index }) {
  return readingWork({
    endpoint,
    query: `query Listing($after: String) {
      products(first: ${pageSize}, after: $after) { nodes { ${productFields} } }
    }`,
    data: z.object({ products: z.object({ nodes: z.array(product) }) }),
    cases: index.pages,
    check: ({ products }, { handles }) => checkPage(products.nodes, handles, shelf.checkProduct),
  });
}

export function productWork(endpoint: Endpoint, { shelf }: { shelf: Shelf }): Work {
  return readingWork({
    endpoint,
    query: `query Product($handle: String) {
      product(handle: $handle) { ${productFields} descriptionHtml }
    }`,
    data: z.object({ product: describedProduct }),
    cases: shelf.handles.map((handle) => ({ variables: { handle } })),
    check: ({ product }, { variables }) => shelf.checkProduct(product, variables.handle),
  });
}
