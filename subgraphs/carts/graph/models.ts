import type { GraphContext } from "#platform/domain/define-domain";
import type * as messages from "#proto/carts/v1/carts_pb";
import type { Loaders } from "./loaders.js";

export type Context = GraphContext<typeof messages.CartsService, Loaders>;

export type Cart = messages.Cart;
export type CartLine = messages.CartLine & { currency: string };
export type PersonalData = { customerId: string };
