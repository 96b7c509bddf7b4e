import * as nats from "nats";
import { EventTooLargeError } from "./bus.js";
import type { Envelope } from "./envelope.js";
import { republishedHeader, subjectOf } from "./nats-stream.js";

const overStreamLimit = 10_054;

export async function publishEvent(
  connection: nats.NatsConnection,
  event: Envelope,
  deduplicationKey = event.id,
): Promise<void> {
  const subject = subjectOf(event.type, event.entityId);
  const options = { msgID: deduplicationKey, headers: cloudEventHeaders(event) };
  try {
    await connection.jetstream().publish(subject, event.data, options);
  } catch (error) {
    const advice =
      "an event is too large for NATS; raise max_payload, or the stream's max_msg_size";
    throw isTooLarge(error) ? new EventTooLargeError(advice, { cause: error }) : error;
  }
}

function isTooLarge(error: unknown): boolean {
  return (
    error instanceof nats.NatsError &&
    (error.code === nats.ErrorCode.MaxPayloadExceeded ||
      error.api_error?.err_code === overStreamLimit)
  );
}

function cloudEventHeaders(event: Envelope): nats.MsgHdrs {
  const headers = nats.headers();
  headers.set("ce-specversion", "1.0");
  headers.set("ce-id", event.id);
  headers.set("ce-type", event.type);
  headers.set("ce-source", `/stoa/${event.source}`);
  headers.set("ce-subject", encodeURIComponent(event.entityId));
  headers.set("ce-time", event.time.toISOString());
  headers.set("ce-datacontenttype", "application/protobuf");
  if (event.isRepublished) {
    headers.set(republishedHeader, "true");
  }
  if (event.traceparent) {
    headers.set("traceparent", event.traceparent);
  }
  return headers;
}
