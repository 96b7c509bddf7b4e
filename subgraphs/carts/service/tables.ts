import type { Generated } from "kysely";
import type { Line } from "./lines.js";

export interface Tables {
  carts: {
    id: string;
    customerId: string | null;
    currency: string;
    lines: Generated<Line[]>;
    discountCode: string | null;
    round: Generated<number>;
    changedAt: Generated<Date>;
    expiresAt: Date;
  };
  additions: { cartId: string; idempotencyKey: string; variantId: string; quantity: number };
  merges: {
    guestCartId: string;
    cartId: string;
    guestRound: number;
    guestDiscountCode: string | null;
  };
}
