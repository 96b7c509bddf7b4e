// What resolvers pass down for each type whose fields are not all plain properties.
import type { BaseContext } from "#platform/front-door/options";
import type { GatewayClient } from "#platform/graphql/gateway-client";
import type { Formats } from "./locale/formats.js";
import type * as Gateway from "./operations.generated.js";
import type { readAccountPage } from "./resolvers/account.js";
import type { readProductPage } from "./resolvers/product.js";
import type { Session } from "./session/session.js";
import type { Shop } from "./shop.js";

export interface Context extends BaseContext {
  gateway: GatewayClient;
  session: Session;
  shop: Shop;
  formats: Formats;
}

export type Money = Gateway.MoneyFragment;
export type Moment = string;
export type Address = Gateway.AddressFragment;
export type AddressPayload = Gateway.AddressPayloadFragment;
export type ViewerPayload = { userErrors: Gateway.UserErrorFragment[] };
export type ProductCard = Gateway.ProductCardFragment;
export type Rating = Gateway.RatingFragment;
export type Review = Gateway.ReviewFragment;
export type CartLine = Gateway.CartLineFragment;
export type ShippingOption = Gateway.ShippingOptionFragment;
export type OrderLine = Gateway.OrderLineFragment;
export type OrderSummary = Gateway.OrderSummaryFragment;
export type Shipment = Gateway.ShipmentFragment;
export type Payment = NonNullable<Gateway.OrderFragment["payment"]>;
export type PaymentAction = NonNullable<Payment["action"]> & { provider: string };
export type MonthlySpending = NonNullable<Gateway.AccountPageQuery["mySpending"]>[number];
export type LoyaltyAccount = NonNullable<NonNullable<Gateway.AccountPageQuery["me"]>["loyalty"]>;
export type AccountPage = NonNullable<Awaited<ReturnType<typeof readAccountPage>>>;
export type ProductPage = NonNullable<Awaited<ReturnType<typeof readProductPage>>>;
