import type { GraphContext } from "#platform/domain/define-domain";
import type * as methods from "#proto/shipping/v1/methods_pb";
import type * as messages from "#proto/shipping/v1/shipping_pb";
import type * as zones from "#proto/shipping/v1/zones_pb";
import type { Loaders } from "./loaders.js";

export type Context = GraphContext<typeof messages.ShippingService, Loaders>;

export type Order = { id: string };
export type PersonalData = { customerId: string };
export type Shipment = messages.Shipment;
export type ShippingMethod = methods.ShippingMethod;
export type ShippingZone = zones.ShippingZone;
