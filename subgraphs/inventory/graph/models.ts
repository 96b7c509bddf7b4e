import type { GraphContext } from "#platform/domain/define-domain";
import type * as messages from "#proto/inventory/v1/inventory_pb";
import type { Loaders } from "./loaders.js";

export type Context = GraphContext<typeof messages.InventoryService, Loaders>;

export type Variant = { id: string };
export type Stock = messages.Stock;
export type StockMovement = messages.StockMovement;
