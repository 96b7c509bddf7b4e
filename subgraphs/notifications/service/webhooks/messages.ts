import { timestampFromDate, timestampFromMs } from "@bufbuild/protobuf/wkt";
import { WebhookDeliveryStatus } from "#proto/notifications/v1/webhooks_pb";
import type { Delivery } from "./delivery-store.js";
import type { Endpoint } from "./endpoint-store.js";

export function toWebhookEndpoint({ id, url, topics, active, createdAt }: Endpoint) {
  return { id, url, topics, active, createdAt: timestampFromDate(createdAt) };
}

export function toEndpointWithSecret(endpoint: Endpoint) {
  return { webhookEndpoint: toWebhookEndpoint(endpoint), secret: endpoint.secret };
}

export function toWebhookDelivery(delivery: Delivery) {
  const isPending = delivery.status === "PENDING";
  return {
    id: delivery.id,
    endpointId: delivery.endpointId,
    topic: delivery.topic,
    payload: delivery.payload,
    status: WebhookDeliveryStatus[delivery.status],
    attempts: delivery.attempts.map((attempt) => ({ ...attempt, at: timestampFromMs(attempt.at) })),
    createdAt: timestampFromDate(delivery.createdAt),
    nextAttemptAt: isPending ? timestampFromDate(delivery.nextAttemptAt) : undefined,
  };
}
