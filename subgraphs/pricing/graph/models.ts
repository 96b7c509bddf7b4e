import type { GraphContext } from "#platform/domain/define-domain";
import type * as discounts from "#proto/pricing/v1/discount_pb";
import type { PricingService } from "#proto/pricing/v1/pricing_pb";
import type * as tax from "#proto/pricing/v1/tax_pb";

export type Context = GraphContext<typeof PricingService, undefined>;

export type PersonalData = { customerId: string };
export type Discount = discounts.Discount;
export type DiscountUse = discounts.DiscountUse;
export type TaxRate = tax.TaxRate;
