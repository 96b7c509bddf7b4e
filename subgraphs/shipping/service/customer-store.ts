import type { Kysely } from "kysely";
import type { Tables } from "./tables.js";

type Db = Kysely<Tables>;

/** Makes a new shipment and the erasure of its customer take turns. */
export function lockCustomer(db: Db, id: string): Promise<{ erased: boolean }> {
  return db
    .insertInto("customers")
    .values({ id })
    .onConflict((conflict) =>
      conflict.column("id").doUpdateSet(({ ref }) => ({ erased: ref("customers.erased") })),
    )
    .returning("erased")
    .executeTakeFirstOrThrow();
}

/** A tracking number leads to an address, so it goes with the link to the customer. */
export async function eraseCustomer(db: Db, id: string): Promise<void> {
  await lockCustomer(db, id);
  await db.updateTable("customers").set({ erased: true }).where("id", "=", id).execute();
  await db
    .updateTable("shipments")
    .set({ customerId: null, trackingNumber: null, trackingUrl: null })
    .where("customerId", "=", id)
    .execute();
}
