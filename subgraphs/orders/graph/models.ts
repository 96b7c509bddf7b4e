import type { GraphContext } from "#platform/domain/define-domain";
import type { Totals as TotalsMessage } from "#proto/common/v1/totals_pb";
import type * as checkout from "#proto/orders/v1/checkout_pb";
import type * as order from "#proto/orders/v1/order_pb";
import type * as service from "#proto/orders/v1/orders_pb";
import type { Loaders } from "./loaders.js";

export type Context = GraphContext<typeof service.OrdersService, Loaders>;

export type Cart = { id: string };
export type Customer = { id: string };
export type PersonalData = { customerId: string };
export type Totals = TotalsMessage;
export type CheckoutPreview = checkout.CheckoutPreview;
export type Order = order.Order;
export type OrderLine = order.OrderLine;
export type ShippingOption = order.ShippingChoice;
export type AddressHold = order.AddressHold;
export type Refund = order.Refund;
export type TimelineEntry = service.TimelineEntry;
export type StuckStep = service.StuckStep;
export type MonthlySpending = service.MonthlySpending;
export type SalesDay = service.SalesDay;
export type Sales = service.Sales;
