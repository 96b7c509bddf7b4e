import type { GatewayClient } from "#platform/graphql/gateway-client";
import type { Call } from "#platform/rpc/call";
import type { Pictured } from "./images.js";
import type { toCartScreen } from "./screens/cart.js";
import type { toOrderScreen } from "./screens/order.js";
import type { toProductScreen } from "./screens/product.js";
import type { toCard } from "./screens/product-card.js";

export interface Context {
  call: Call;
  gateway: GatewayClient;
  /** The address to load a picture from, for a width in pixels. */
  imageUrl(owner: Pictured, width: number): string | undefined;
}

export type ProductCard = ReturnType<typeof toCard>;
export type ProductScreen = ReturnType<typeof toProductScreen>;
export type Variant = ProductScreen["variants"][number];
export type CartScreen = ReturnType<typeof toCartScreen>;
export type CartLine = CartScreen["lines"][number];
export type OrderScreen = ReturnType<typeof toOrderScreen>;
export type OrderLine = OrderScreen["lines"][number];
