import { type Consumer, consumer } from "#platform/events/consumer";
import { CustomerChangedSchema } from "#proto/customers/v1/customers_pb";
import { eraseCustomer } from "./customer-store.js";
import type { Tables } from "./tables.js";

export const customerErasure: Consumer<Tables> = consumer({
  name: "erase-customer",
  event: CustomerChangedSchema,
  async handle({ sql }, { customer }) {
    if (customer?.erased) {
      await eraseCustomer(sql, customer.id);
    }
  },
});
