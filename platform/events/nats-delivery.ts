import * as nats from "nats";
import { type Log, reasonOf } from "../telemetry/log.js";
import type { Bus } from "./bus.js";
import { storeDeadLetter } from "./nats-dead-letters.js";
import {
  managerOf,
  replaySubjectOf,
  republishedHeader,
  stream,
  subjectOf,
  unlessMissing,
} from "./nats-stream.js";

const retryMs = 250;

type Subscriber = Parameters<Bus["consume"]>[0];

/** Hands a subscriber its events, until it is stopped or the connection ends. */
export async function deliver(
  connection: nats.NatsConnection,
  subscriber: Subscriber,
  { stopping, log }: { stopping: AbortSignal; log: Log },
): Promise<void> {
  await ensureDurable(connection, subscriber);
  const durable = await connection.jetstream().consumers.get(stream, subscriber.name);
  const { concurrency = 1 } = subscriber;
  const messages = await durable.consume({
    max_messages: Math.max(32, concurrency),
    abort_on_missing_resource: true,
  });
  const stop = () => messages.stop();
  stopping.addEventListener("abort", stop);
  void connection.closed().then(stop);

  async function answer(message: nats.JsMsg): Promise<void> {
    const isDone = await receive(message, { connection, subscriber, log });
    // Without an answer the event comes again, and the inbox knows it.
    if (connection.isClosed()) {
      return;
    }
    if (isDone) {
      message.ack();
    } else {
      message.nak(Math.min(retryMs * 2 ** message.info.redeliveryCount, 30_000));
    }
  }

  const inProgress: Promise<void>[] = [];
  try {
    stopping.throwIfAborted();
    for await (const message of messages) {
      inProgress.push(answer(message));
      if (inProgress.length >= concurrency) {
        await inProgress.shift();
      }
    }
  } finally {
    stopping.removeEventListener("abort", stop);
    stop();
    await Promise.all(inProgress);
  }
}

async function ensureDurable(connection: nats.NatsConnection, { name, type }: Subscriber) {
  const { consumers } = await managerOf(connection);
  const subjects = [subjectOf(type), replaySubjectOf(name)];
  const found = await unlessMissing(consumers.info(stream, name));
  if (!found) {
    await consumers.add(stream, {
      durable_name: name,
      filter_subjects: subjects,
      ack_policy: nats.AckPolicy.Explicit,
      // How long events wait when the instance that held them has died.
      ack_wait: nats.nanos(5000),
    });
  } else if (String(found.config.filter_subjects) !== String(subjects)) {
    await consumers.update(stream, name, { filter_subject: undefined, filter_subjects: subjects });
  }
}

/** True once the event has been handled, or is safe among the dead letters. */
async function receive(
  message: nats.JsMsg,
  options: { connection: nats.NatsConnection; subscriber: Subscriber; log: Log },
): Promise<boolean> {
  const { connection, subscriber, log } = options;
  const id = message.headers?.get("ce-id") || `${stream}-${message.seq}`;
  try {
    const traceparent = message.headers?.get("traceparent");
    const isRepublished = message.headers?.get(republishedHeader) === "true";
    await subscriber.handle({
      id,
      time: timeOf(message),
      data: message.data,
      traceparent,
      isRepublished,
    });
    return true;
  } catch (error) {
    const facts = { consumer: subscriber.name, eventId: id, reason: reasonOf(error) };
    try {
      if (await subscriber.givesUp?.(id, error)) {
        await storeDeadLetter(connection, message, facts);
        log.error(facts, "event failed for good; it is a dead letter");
        return true;
      }
    } catch (obstacle) {
      log.debug({ eventId: id, reason: reasonOf(obstacle) }, "failure could not be recorded");
    }
    log.warn(facts, "event failed; retrying");
    return false;
  }
}

/** CloudEvents lets a publisher leave the time out. Then it is when the stream stored the event. */
function timeOf(message: nats.JsMsg): Date {
  const stated = Date.parse(message.headers?.get("ce-time") ?? "");
  return new Date(Number.isNaN(stated) ? nats.millis(message.info.timestampNanos) : stated);
}
