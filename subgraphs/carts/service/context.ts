import type { Database } from "#platform/db/database";
import type { Client } from "#platform/rpc/client";
import type { CatalogService } from "#proto/catalog/v1/catalog_pb";
import type { PricingService } from "#proto/pricing/v1/pricing_pb";
import type { Tables } from "./tables.js";

/** What the use cases work with. */
export interface Context {
  database: Database<Tables>;
  catalog: Client<typeof CatalogService>;
  pricing: Client<typeof PricingService>;
  /** How long a cart is kept after its last change. */
  lifeSeconds: number;
}
