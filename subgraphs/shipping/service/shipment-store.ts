import type { Selectable, UpdateObject } from "kysely";
import { isAnyOf, json, secondsFromNow } from "#platform/db/expressions";
import type { PageRequest } from "#platform/db/page";
import type { Db, ShipmentLine, Tables } from "./tables.js";

export type Shipment = Selectable<Tables["shipments"]>;
export type ShipmentChange = UpdateObject<Tables, "shipments">;

export interface NewShipment {
  id: string;
  orderId: string;
  customerId?: string;
  lines: ShipmentLine[];
  carrier?: string;
  trackingNumber?: string;
  trackingUrl?: string;
  minDays?: number;
  maxDays?: number;
}

function shipments(db: Db) {
  return db.selectFrom("shipments").selectAll();
}

export function findShipment(db: Db, id: string): Promise<Shipment | undefined> {
  return shipments(db).where("id", "=", id).executeTakeFirst();
}

export function lockShipment(db: Db, id: string): Promise<Shipment | undefined> {
  return shipments(db).where("id", "=", id).forUpdate().executeTakeFirst();
}

export function findOrderShipments(db: Db, orderIds: string[]): Promise<Shipment[]> {
  return shipments(db).where(isAnyOf("orderId", orderIds)).orderBy("position").execute();
}

export function findCustomerShipments(db: Db, customerId: string): Promise<Shipment[]> {
  return shipments(db).where("customerId", "=", customerId).orderBy("position").execute();
}

export function listShipments(
  db: Db,
  page: PageRequest<bigint> & { status?: "SHIPPED" | "DELIVERED" },
): Promise<Shipment[]> {
  let query = shipments(db);
  if (page.after !== undefined) {
    query = query.where("position", "<", page.after);
  }
  if (page.status !== undefined) {
    query = query.where("deliveredAt", page.status === "SHIPPED" ? "is" : "is not", null);
  }
  return query
    .orderBy("position", "desc")
    .limit(page.first + 1)
    .execute();
}

/** Undefined if the id is taken. */
export function insertShipment(db: Db, shipment: NewShipment): Promise<Shipment | undefined> {
  const { lines, minDays, maxDays, ...columns } = shipment;
  return db
    .insertInto("shipments")
    .values({
      ...columns,
      lines: json(lines),
      earliestDeliveryAt: daysFromNow(minDays),
      latestDeliveryAt: daysFromNow(maxDays),
    })
    .onConflict((conflict) => conflict.column("id").doNothing())
    .returningAll()
    .executeTakeFirst();
}

export function saveNextVersion(db: Db, id: string, change: ShipmentChange): Promise<Shipment> {
  return db
    .updateTable("shipments")
    .set((shipment) => ({ ...change, version: shipment("version", "+", 1) }))
    .where("id", "=", id)
    .returningAll()
    .executeTakeFirstOrThrow();
}

function daysFromNow(days: number | undefined) {
  return days === undefined ? null : secondsFromNow(days * 86_400);
}
