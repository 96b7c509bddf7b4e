import type { Kysely } from "kysely";
import { consumer } from "#platform/events/consumer";
import { CustomerChangedSchema } from "#proto/customers/v1/customers_pb";
import { lockId } from "./store.js";
import type { Tables } from "./tables.js";

/** Payments are the shop's accounts, so they stay. They stop saying whose they were. */
export const forgetErasedCustomers = consumer<Tables, typeof CustomerChangedSchema>({
  name: "forget-customers",
  event: CustomerChangedSchema,
  async handle({ sql: db }, { customer }) {
    if (!customer?.erased) {
      return;
    }
    await lockId(db, customer.id);
    await db
      .insertInto("erasedCustomers")
      .values({ customerId: customer.id })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
    await db
      .updateTable("payments")
      .set({ customerId: null })
      .where("customerId", "=", customer.id)
      .execute();
  },
});

/** The id, if it may be stored. An erasure waits for the caller's transaction. */
export async function unlessErased(db: Kysely<Tables>, customerId: string | undefined) {
  if (customerId === undefined) {
    return undefined;
  }
  await lockId(db, customerId);
  const erased = await db
    .selectFrom("erasedCustomers")
    .select("customerId")
    .where("customerId", "=", customerId)
    .executeTakeFirst();
  return erased ? undefined : customerId;
}
