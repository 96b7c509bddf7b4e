import { recordErasure } from "#platform/db/erasures";
import { type Consumer, consumer } from "#platform/events/consumer";
import { CustomerChangedSchema } from "#proto/customers/v1/customers_pb";
import type { Tables } from "./tables.js";

/** A tracking number leads to an address, so it goes with the link to the customer. */
export const customerErasure: Consumer<Tables> = consumer({
  name: "erase-customer",
  event: CustomerChangedSchema,
  async handle({ sql }, { customer }) {
    if (customer?.erased) {
      await recordErasure(sql, customer.id);
      await sql
        .updateTable("shipments")
        .set({ customerId: null, trackingNumber: null, trackingUrl: null })
        .where("customerId", "=", customer.id)
        .execute();
    }
  },
});
