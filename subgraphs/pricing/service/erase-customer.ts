import { erasureConsumer } from "#platform/domain/personal-data";
import { CustomerChangedSchema } from "#proto/customers/v1/customers_pb";
import { forgetCustomer } from "./redemption-store.js";

/** The uses still count towards total limits. */
export const customerErasure = erasureConsumer(CustomerChangedSchema, forgetCustomer);
