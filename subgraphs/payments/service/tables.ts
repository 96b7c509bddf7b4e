import type { Generated, Kysely } from "kysely";
import type { Entry } from "./ledger.js";
import type { PaymentState, Refund } from "./payment.js";

export type TestChargeState = "requires_action" | "authorized" | "captured" | "voided" | "declined";

export type Db = Kysely<Tables>;

export interface Tables {
  payments: PaymentState & { checkAt: Date | null };
  refunds: Refund;
  paymentEntries: {
    id: string;
    orderId: string;
    position: Generated<bigint>;
    kind: Entry["kind"];
    amount: bigint;
    refundId: string | null;
    staffId: string | null;
    reference: string | null;
    at: Generated<Date>;
  };
  earlyReversals: { orderId: string };
  testCharges: {
    orderId: string;
    token: string | null;
    amount: bigint;
    currency: string;
    state: TestChargeState;
    refunded: Generated<bigint>;
    refundIds: Generated<string[]>;
  };
}
