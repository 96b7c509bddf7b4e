import type { GraphContext } from "#platform/domain/define-domain";
import type { PageInfo } from "#platform/graphql/models";
import type * as attributes from "#proto/catalog/v1/attributes_pb";
import type * as browse from "#proto/catalog/v1/browse_pb";
import type * as messages from "#proto/catalog/v1/catalog_pb";
import type * as collections from "#proto/catalog/v1/collection_pb";
import type { CountLoader, Filter, Loaders } from "./loaders.js";

export type Context = GraphContext<typeof messages.CatalogService, Loaders>;

export type Product = messages.Product;
/** One that was reached through its product keeps it, since that may just have been deleted. */
export type Variant = messages.Variant & { product?: messages.Product };
export type ProductConnection = { nodes: Product[]; pageInfo: PageInfo; filter: Filter };
export type ProductFacets = CountLoader;
export type PriceBand = browse.PriceBand;
export type PriceRange = attributes.PriceRange;
export type Collection = collections.Collection;
export type CartLine = { id: string; variantId: string; quantity: number; currency: string };
export type OrderLine = { id: string; variantId: string };
