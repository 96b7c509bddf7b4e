import type { Generated, Kysely } from "kysely";
import type { DiscountTerms } from "./discount.js";
import type { TaxRate } from "./tax-rate.js";

export type Db = Kysely<Tables>;

export interface Tables {
  discounts: DiscountTerms & {
    id: string;
    codeKey: string;
    timesUsed: Generated<number>;
    limitsChangedAt: Generated<Date>;
    createdAt: Generated<Date>;
  };
  redemptions: {
    orderId: string;
    released: boolean;
    discountId: string | null;
    code: string | null;
    customerId: string | null;
    emailHash: string | null;
    at: Generated<Date>;
  };
  taxRates: TaxRate;
}
