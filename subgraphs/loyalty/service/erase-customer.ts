import { erasureConsumer } from "#platform/domain/personal-data";
import { CustomerChangedSchema } from "#proto/customers/v1/customers_pb";
import { eraseAccount } from "./store.js";

export const customerErasure = erasureConsumer(CustomerChangedSchema, eraseAccount);
