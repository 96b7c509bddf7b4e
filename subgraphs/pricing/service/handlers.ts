import type { Runtime } from "#platform/domain/runtime";
import type { Handlers } from "#platform/rpc/method";
import type { PricingService } from "#proto/pricing/v1/pricing_pb";
import { createAuditHandlers } from "./audit.js";
import { createCheckoutHandlers } from "./checkout-handlers.js";
import { createDiscountHandlers } from "./discount-handlers.js";
import type { Tables } from "./tables.js";
import { createTaxHandlers } from "./tax-handlers.js";

export function createHandlers({ database }: Runtime<Tables>): Handlers<typeof PricingService> {
  return {
    ...createCheckoutHandlers(database),
    ...createDiscountHandlers(database),
    ...createTaxHandlers(database),
    ...createAuditHandlers(database.sql),
  };
}
