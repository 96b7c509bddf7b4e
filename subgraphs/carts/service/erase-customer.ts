import { erasureConsumer } from "#platform/domain/personal-data";
import { CustomerChangedSchema } from "#proto/customers/v1/customers_pb";
import type { Db } from "./tables.js";

export const customerErasure = erasureConsumer(
  CustomerChangedSchema,
  async (db: Db, customerId) => {
    await db.deleteFrom("carts").where("customerId", "=", customerId).execute();
  },
);
