import { isErased } from "#platform/db/erasures";
import { erasureConsumer } from "#platform/domain/personal-data";
import { CustomerChangedSchema } from "#proto/customers/v1/customers_pb";
import type { Db } from "./tables.js";

/** Payments are the shop's accounts, so they stay. They stop saying whose they were. */
export const customerErasure = erasureConsumer(
  CustomerChangedSchema,
  async (db: Db, customerId) => {
    await db
      .updateTable("payments")
      .set({ customerId: null })
      .where("customerId", "=", customerId)
      .execute();
  },
);

/** The id, if it may be stored. An erasure waits for the caller's transaction. */
export async function unlessErased(db: Db, customerId: string | undefined) {
  return customerId === undefined || (await isErased(db, customerId)) ? undefined : customerId;
}
