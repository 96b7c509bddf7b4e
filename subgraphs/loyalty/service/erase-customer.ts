import type { Transaction } from "#platform/db/database";
import { consumer } from "#platform/events/consumer";
import { CustomerChangedSchema } from "#proto/customers/v1/customers_pb";
import { eraseAccount } from "./store.js";
import type { Tables } from "./tables.js";

/** Erasure is final, so versions need no comparing. */
export const customerErasure = consumer({
  name: "erase-customer",
  event: CustomerChangedSchema,
  async handle({ sql }: Transaction<Tables>, { customer }) {
    if (customer?.erased) {
      await eraseAccount(sql, customer.id);
    }
  },
});
