import type { Generated, Kysely } from "kysely";
import type { Movement, StockLevel, Units } from "./stock-level.js";

export type ReservationState = "HELD" | "EXPIRED" | "COMMITTED" | "RELEASED";

export type Db = Kysely<Tables>;

export interface Tables {
  stockLevels: StockLevel;
  stockMovements: {
    id: string;
    variantId: string;
    reason: Movement["reason"];
    onHandChange: number;
    reservedChange: number;
    orderId: string | null;
    idempotencyKey: string | null;
    note: string | null;
    at: Generated<Date>;
  };
  reservations: { orderId: string; state: ReservationState; lines: Units[]; expiresAt: Date };
  settlements: { orderId: string; idempotencyKey: string };
}
