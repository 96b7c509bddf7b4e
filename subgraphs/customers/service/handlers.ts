import type { Runtime } from "#platform/domain/runtime";
import type { Handlers } from "#platform/rpc/method";
import type { CustomersService } from "#proto/customers/v1/customers_pb";
import { createAccountHandlers } from "./account-handlers.js";
import { createAddressHandlers } from "./addresses/handlers.js";
import { createApiKeyHandlers } from "./api-keys/handlers.js";
import { createRepublisher } from "./republish.js";
import { createSessionHandlers } from "./sessions/handlers.js";
import { createStaffHandlers } from "./staff/handlers.js";
import type { Tables } from "./tables.js";

export function createHandlers(runtime: Runtime<Tables>): Handlers<typeof CustomersService> {
  return {
    ...createSessionHandlers(runtime),
    ...createAccountHandlers(runtime.database),
    ...createAddressHandlers(runtime.database),
    ...createApiKeyHandlers(runtime),
    ...createStaffHandlers(runtime.database),
    republishEvents: createRepublisher(runtime.database.sql),
  };
}
