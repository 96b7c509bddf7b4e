// A BFF's page asks for more than it shows, so the gateway is sent the operation that the BFF sends.
import { print } from "graphql";
import { z } from "zod";
import { FeedDocument } from "../../../bff-mobile/operations.generated.js";
import { ListingPageDocument } from "../../../bff-web/operations.generated.js";
import type { Endpoint } from "../load/endpoint.js";
import { readingWork, type Work } from "../load/work.js";
import { checkPage, pageSize, type SeenCard, type Shelf } from "../shelf.js";
import { cents, type Index } from "./browse.js";

type Goods = { shelf: Shelf; index: Index };

const named = z.object({ handle: z.string(), title: z.string() });
const nothingDegraded = z.tuple([]);

const gatewayCard = named
  .extend({ priceRange: z.object({ min: cents }) })
  .transform((card) => ({ ...card, lowestCents: card.priceRange.min }));

const gatewayCards = z
  .object({ products: z.object({ nodes: z.array(gatewayCard) }) })
  .transform(({ products }) => products.nodes);

const webCard = named
  .extend({ price: cents, inStock: z.boolean() })
  .transform((card) => ({ ...card, lowestCents: card.price }));

const mobileCard = named.extend({ price: z.string(), currency: z.string() }).transform((card) => ({
  ...card,
  lowestCents: cents.parse({ amount: card.price, currency: card.currency }),
}));

export const webListing = {
  gateway: {
    query: print(ListingPageDocument),
    variables: { hasCollection: false, withFacets: false },
    data: gatewayCards,
  },
  bff: {
    query: `query Listing($first: Int, $after: String) {
      page: listingPage(first: $first, after: $after) {
        nodes {
          id
          handle
          title
          vendor
          image { url alt width height }
          price { amount currency formatted }
          compareAtPrice { amount currency formatted }
          priceVaries
          inStock
          rating { average count }
        }
        collections { id handle title description }
        totalCount
        pageInfo { hasNextPage endCursor }
        degraded
      }
    }`,
    data: z
      .object({ page: z.object({ nodes: z.array(webCard), degraded: nothingDegraded }) })
      .transform(({ page }) => page.nodes),
  },
};

export const mobileFeed = {
  gateway: { query: print(FeedDocument), data: gatewayCards },
  bff: {
    query: `query Feed($first: Int, $after: String) {
      feed(first: $first, after: $after) {
        nodes { id handle title price currency rating image(width: 400) }
        pageInfo { hasNextPage endCursor }
        degraded
      }
    }`,
    data: z
      .object({ feed: z.object({ nodes: z.array(mobileCard), degraded: nothingDegraded }) })
      .transform(({ feed }) => feed.nodes),
  },
};

export function cardsWork(
  endpoint: Endpoint,
  listing: { query: string; variables?: object; data: z.ZodType<SeenCard[]> },
  { shelf, index }: Goods,
): Work {
  return readingWork({
    ...listing,
    endpoint,
    cases: index.pages.map(({ variables, handles }) => ({
      variables: { ...listing.variables, ...variables, first: pageSize },
      handles,
    })),
    check: (cards, { handles }) => checkPage(cards, handles, shelf.checkCard),
  });
}
