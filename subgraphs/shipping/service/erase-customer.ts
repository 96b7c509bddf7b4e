import { erasureConsumer } from "#platform/domain/personal-data";
import { CustomerChangedSchema } from "#proto/customers/v1/customers_pb";
import type { Db } from "./tables.js";

/** A tracking number leads to an address, so it goes with the link to the customer. */
export const customerErasure = erasureConsumer(
  CustomerChangedSchema,
  async (db: Db, customerId) => {
    await db
      .updateTable("shipments")
      .set({ customerId: null, trackingNumber: null, trackingUrl: null })
      .where("customerId", "=", customerId)
      .execute();
  },
);
