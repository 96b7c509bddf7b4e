import type { Kysely } from "kysely";
import { isErased, recordErasure } from "#platform/db/erasures";
import { consumer } from "#platform/events/consumer";
import { CustomerChangedSchema } from "#proto/customers/v1/customers_pb";
import type { Tables } from "./tables.js";

/** Payments are the shop's accounts, so they stay. They stop saying whose they were. */
export const forgetErasedCustomers = consumer<Tables, typeof CustomerChangedSchema>({
  name: "forget-customers",
  event: CustomerChangedSchema,
  async handle({ sql: db }, { customer }) {
    if (!customer?.erased) {
      return;
    }
    await recordErasure(db, customer.id);
    await db
      .updateTable("payments")
      .set({ customerId: null })
      .where("customerId", "=", customer.id)
      .execute();
  },
});

/** The id, if it may be stored. An erasure waits for the caller's transaction. */
export async function unlessErased(db: Kysely<Tables>, customerId: string | undefined) {
  return customerId === undefined || (await isErased(db, customerId)) ? undefined : customerId;
}
