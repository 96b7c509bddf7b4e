import { replacesUpTo } from "#platform/events/consumer";
import type { CustomerState } from "#proto/customers/v1/customers_pb";
import type { EventContext } from "../outlets.js";
import { customerEvent } from "../webhooks/events.js";
import { queueWebhooks } from "../webhooks/queue-webhooks.js";
import { forget } from "./forget.js";
import { lockContact, saveContact } from "./store.js";

export async function followCustomer(
  context: EventContext,
  customer: CustomerState,
): Promise<void> {
  const customerId = customer.id;
  const known = await lockContact(context.sql, customerId);
  if (known.erased || known.version > replacesUpTo(customer.version, context)) {
    return;
  }
  await saveContact(context.sql, customer);
  // The news of an erasure is filed under nobody, so that it outlives the erasure.
  const subject = { customerId: customer.erased ? null : customerId, orderId: null };
  await queueWebhooks(context, [customerEvent(customer)], subject);
  if (customer.erased) {
    await forget(context, { customerId });
  }
}
