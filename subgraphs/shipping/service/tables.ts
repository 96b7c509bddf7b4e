import type { Generated, GeneratedAlways, Kysely } from "kysely";
import type { Zone } from "./coverage.js";

/** Minor units by currency. They are strings because a JSON number is a float. */
export type StoredPrices = Record<string, string>;

export interface ShipmentLine {
  lineId: string;
  quantity: number;
}

export type Db = Kysely<Tables>;

export interface Tables {
  zones: Zone;
  methods: {
    id: string;
    name: string;
    countries: string[];
    zoneId: string | null;
    prices: StoredPrices;
    weightRates: { upToGrams: number; prices: StoredPrices }[];
    freeAbove: StoredPrices;
    minDays: number | null;
    maxDays: number | null;
    active: boolean;
  };
  shipments: {
    id: string;
    position: GeneratedAlways<bigint>;
    version: Generated<number>;
    orderId: string;
    customerId: string | null;
    lines: ShipmentLine[];
    carrier: string | null;
    trackingNumber: string | null;
    trackingUrl: string | null;
    shippedAt: Generated<Date>;
    deliveredAt: Date | null;
    earliestDeliveryAt: Date | null;
    latestDeliveryAt: Date | null;
  };
}
