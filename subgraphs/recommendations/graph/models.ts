import type { GraphContext } from "#platform/domain/define-domain";
import type { RecommendationsService } from "#proto/recommendations/v1/recommendations_pb";
import type { Loaders } from "./loaders.js";

export type Context = GraphContext<typeof RecommendationsService, Loaders>;

export type Product = { id: string };
export type CartLine = { variantId: string };
export type Cart = { id: string; lines: CartLine[] };
