import type { Kysely } from "kysely";
import type { Tables } from "./tables.js";

type Db = Kysely<Tables>;

/** Taken before any cart's lock, so that merges, new carts and erasure take turns. */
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

export async function eraseCustomer(db: Db, id: string): Promise<void> {
  await lockCustomer(db, id);
  await db.updateTable("customers").set({ erased: true }).where("id", "=", id).execute();
  await db.deleteFrom("carts").where("customerId", "=", id).execute();
}
