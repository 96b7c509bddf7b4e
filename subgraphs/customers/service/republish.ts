import { republishMethod } from "#platform/events/republish";
import { CustomerChangedSchema } from "#proto/customers/v1/customers_pb";
import { scanCustomerStates } from "./customer-states.js";
import type { Db } from "./tables.js";

export function createRepublisher(db: Db) {
  return republishMethod(db, {
    event: CustomerChangedSchema,
    list: (page) => scanCustomerStates(db, page),
    idOf: ({ id }) => id,
    toEvent: (customer) => ({ customer }),
  });
}
