import { recordErasure } from "#platform/db/erasures";
import { type Consumer, consumer } from "#platform/events/consumer";
import { CustomerChangedSchema } from "#proto/customers/v1/customers_pb";
import type { Tables } from "./tables.js";

export const customerErasure: Consumer<Tables> = consumer({
  name: "erase-customer",
  event: CustomerChangedSchema,
  async handle({ sql }, { customer }) {
    if (customer?.erased) {
      await recordErasure(sql, customer.id);
      await sql.deleteFrom("carts").where("customerId", "=", customer.id).execute();
    }
  },
});
