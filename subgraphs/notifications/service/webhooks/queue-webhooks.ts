import type { EventContext } from "../outlets.js";
import type { Subject } from "../tables.js";
import { addDeliveries } from "./delivery-store.js";
import { holdActiveEndpoints } from "./endpoint-store.js";
import type { WebhookEvent } from "./events.js";
import { writePayload } from "./payloads.js";

/** Queues one delivery for each event and each endpoint that wants its topic. */
export async function queueWebhooks(
  context: EventContext,
  events: WebhookEvent[],
  subject: Subject,
): Promise<void> {
  if (context.isRepublished) {
    return;
  }
  const endpoints = await holdActiveEndpoints(context.sql);
  const deliveries = events.flatMap(({ topic, data }) =>
    endpoints
      .filter(({ topics }) => topics.includes(topic))
      .map(({ id }) => ({
        ...subject,
        endpointId: id,
        topic,
        payload: writePayload({ type: topic, timestamp: context.time, data }),
      })),
  );
  if (deliveries.length > 0) {
    await addDeliveries(context.sql, deliveries);
    context.afterCommit(context.webhookSender.wake);
  }
}
