import { z } from "zod";
import type { Sort } from "../../subgraphs/catalog/service/browse/position.js";

export type Client = ReturnType<typeof createClient>;

export interface Listing {
  first?: number;
  after?: string;
  filter?: object;
  sort?: Sort;
}

const answerSchema = z.object({
  data: z.object({
    products: z.object({
      nodes: z.array(z.unknown()).default([]),
      pageInfo: z.object({ hasNextPage: z.boolean() }),
      totalCount: z.number().default(0),
    }),
  }),
});

/** What a grid of products shows. */
export const cards = "nodes { id handle title images { url } priceRange { min { amount } } }";

/** Asks the gateway for products over HTTP, as a shopper, and times the answer. */
export function createClient(port: number) {
  return async (selection: string, variables: Listing) => {
    const query = `
      query ($first: Int, $after: String, $filter: ProductFilter, $sort: ProductSort) {
        products(first: $first, after: $after, filter: $filter, sort: $sort) {
          ${selection}
          pageInfo { hasNextPage }
        }
      }
    `;
    const start = performance.now();
    const response = await fetch(`http://127.0.0.1:${port}/graphql`, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ query, variables }),
    });
    const body = await response.text();
    const ms = performance.now() - start;
    const answer = answerSchema.safeParse(JSON.parse(body));
    if (!answer.success) {
      throw new Error(`Expected products for ${JSON.stringify(variables)}, but got ${body}`);
    }
    return { ...answer.data.data.products, ms };
  };
}
