import type { Generated, Kysely } from "kysely";
import type { Line } from "./lines.js";

export type Db = Kysely<Tables>;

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
    creationKey: string | null;
  };
  additions: { cartId: string; idempotencyKey: string; variantId: string; quantity: number };
  edits: { cartId: string; idempotencyKey: string; request: string };
  merges: {
    guestCartId: string;
    cartId: string;
    guestRound: number;
    guestDiscountCode: string | null;
    guestCreationKey: string | null;
  };
}
