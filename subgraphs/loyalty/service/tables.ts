import type { Generated, Kysely } from "kysely";
import type { EnumName } from "#platform/rpc/enums";
import type { EntryReason } from "#proto/loyalty/v1/loyalty_pb";
import type { Rate } from "./points.js";

export type Db = Kysely<Tables>;

export interface Tables {
  accounts: { customerId: string; points: Generated<bigint>; erased: Generated<boolean> };
  orders: { id: string; customerId: string; version: number; rate: Rate; points: bigint };
  entries: {
    id: string;
    customerId: string;
    reason: EnumName<typeof EntryReason>;
    points: bigint;
    orderId: string;
    orderNumber: string;
    at: Generated<Date>;
  };
}
