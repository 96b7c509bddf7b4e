import type { Call } from "#platform/rpc/call";
import type { Client } from "#platform/rpc/client";
import type { CatalogService } from "#proto/catalog/v1/catalog_pb";
import type { InventoryService } from "#proto/inventory/v1/inventory_pb";

/** For one RPC, which may write a hundred large products. */
export const callTimeoutMs = 120_000;

/** The services that a transfer goes through, as some member of staff. */
export interface Shop {
  catalog: Client<typeof CatalogService>;
  inventory: Client<typeof InventoryService>;
  /** Gives the credentials and the deadline for one RPC. */
  call(): Call;
}

export function chunksOf<Item>(items: Item[], size: number): Item[][] {
  const count = Math.ceil(items.length / size);
  return Array.from({ length: count }, (_, index) => items.slice(index * size, (index + 1) * size));
}
