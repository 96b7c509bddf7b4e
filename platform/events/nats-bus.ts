import * as nats from "nats";
import { createWorker } from "../runtime/worker.js";
import { type Log, reasonOf } from "../telemetry/log.js";
import type { Bus } from "./bus.js";
import { type Envelope, retentionSeconds } from "./envelope.js";

const stream = "STOA";
const retryMs = 250;

type Listener = Pick<Parameters<Bus["listen"]>[0], "onEvent" | "onConnected"> & { subject: string };
type Subscriber = Parameters<Bus["consume"]>[0];

/**
 * The only module that knows NATS. A broken connection is replaced, not resumed, so that the first
 * connection and every later one take the same path: make sure of the stream, then attach.
 */
export function createNatsBus({ url, log }: { url: string; log: Log }): Bus {
  const listeners = new Map<Listener, nats.Subscription | undefined>();
  const wakers = new Set<() => void>();
  let current: nats.NatsConnection | undefined;

  async function stayConnected(stopping: AbortSignal): Promise<void> {
    const connection = await connect(url);
    const close = () => void connection.close();
    stopping.addEventListener("abort", close);
    try {
      stopping.throwIfAborted();
      await ensureStream(connection);
      current = connection;
      for (const listener of listeners.keys()) {
        listeners.set(listener, attach(connection, listener));
      }
      for (const wake of wakers) {
        wake();
      }
      await connection.closed();
    } finally {
      current = undefined;
      stopping.removeEventListener("abort", close);
      await connection.close();
    }
  }

  function addListener(listener: Listener): () => void {
    listeners.set(listener, current && attach(current, listener));
    return () => {
      listeners.get(listener)?.unsubscribe();
      listeners.delete(listener);
    };
  }

  const connector = createWorker({ name: "nats", intervalMs: retryMs, run: stayConnected });

  return {
    dispose: connector.start(log),
    async publish(event, { deduplicationKey = event.id } = {}) {
      if (!current) {
        throw new Error("NATS is not connected.");
      }
      await current.jetstream().publish(subjectOf(event.type, event.entityId), event.data, {
        msgID: deduplicationKey,
        headers: cloudEventHeaders(event),
      });
    },
    consume(subscriber) {
      const worker = createWorker({
        name: subscriber.name,
        intervalMs: 1000,
        run: async (stopping) => current && deliver(current, subscriber, { stopping, log }),
      });
      wakers.add(worker.wake);
      const stop = worker.start(log);
      return () => {
        wakers.delete(worker.wake);
        return stop();
      };
    },
    listen: ({ type, entityId, ...listener }) =>
      addListener({ ...listener, subject: subjectOf(type, entityId) }),
    broadcast(topic, data) {
      if (current && !current.isClosed()) {
        current.publish(broadcastSubjectOf(topic), data);
      }
    },
    hear: (topic, onEvent) =>
      addListener({ subject: broadcastSubjectOf(topic), onEvent, onConnected() {} }),
  };
}

function connect(url: string): Promise<nats.NatsConnection> {
  // The client ignores credentials in an address. A user name alone is a token.
  const { host, protocol, username, password } = new URL(url);
  const [user, pass] = [decodeURIComponent(username), decodeURIComponent(password)];
  return nats.connect({
    servers: host,
    ...(pass ? { user, pass } : { token: user || undefined }),
    tls: protocol === "tls:" ? {} : undefined,
    reconnect: false,
    timeout: 5000,
    pingInterval: 5000,
    // Otherwise each publish captures two stack traces, in case it times out.
    noAsyncTraces: true,
  });
}

/** An existing stream is left alone: its limits and replicas belong to whoever runs it. */
async function ensureStream(connection: nats.NatsConnection): Promise<void> {
  const { streams } = await connection.jetstreamManager();
  const names = await streams.names().next();
  if (!names.includes(stream)) {
    const maxAge = nats.nanos(retentionSeconds * 1000);
    await streams.add({ name: stream, subjects: ["stoa.>"], max_age: maxAge });
  }
}

/** Dots, spaces and wildcards have a meaning in a subject, and an id must not bring any. */
function subjectOf(type: string, entityId?: string): string {
  return `${type}.${entityId === undefined ? "*" : entityId.replace(/[^\w-]/g, "_") || "_"}`;
}

/** Outside `stoa.>`, so that the stream does not store it. */
function broadcastSubjectOf(topic: string): string {
  return `stoa-broadcast.${topic}`;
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
  if (event.traceparent) {
    headers.set("traceparent", event.traceparent);
  }
  return headers;
}

/** CloudEvents lets a publisher leave the time out. Then it is when the stream stored the event. */
function timeOf(message: nats.JsMsg): Date {
  const stated = Date.parse(message.headers?.get("ce-time") ?? "");
  return new Date(Number.isNaN(stated) ? nats.millis(message.info.timestampNanos) : stated);
}

function attach(connection: nats.NatsConnection, listener: Listener) {
  if (connection.isClosed()) {
    return undefined;
  }
  const subscription = connection.subscribe(listener.subject, {
    callback: (error, message) => error || listener.onEvent(message.data),
  });
  // If the flush fails, the connection is gone, and the next one attaches this listener again.
  connection.flush().then(listener.onConnected, () => {});
  return subscription;
}

async function deliver(
  connection: nats.NatsConnection,
  { name, type, handle }: Subscriber,
  { stopping, log }: { stopping: AbortSignal; log: Log },
): Promise<void> {
  const { consumers } = await connection.jetstreamManager({ checkAPI: false });
  await consumers.add(stream, {
    durable_name: name,
    filter_subject: subjectOf(type),
    ack_policy: nats.AckPolicy.Explicit,
    // How long events wait when the instance that held them has died.
    ack_wait: nats.nanos(5000),
  });
  const durable = await connection.jetstream().consumers.get(stream, name);
  const messages = await durable.consume({ max_messages: 32, abort_on_missing_resource: true });
  const stop = () => messages.stop();
  stopping.addEventListener("abort", stop);
  void connection.closed().then(stop);
  try {
    stopping.throwIfAborted();
    for await (const message of messages) {
      const id = message.headers?.get("ce-id") || `${stream}-${message.seq}`;
      try {
        const traceparent = message.headers?.get("traceparent");
        await handle({ id, time: timeOf(message), data: message.data, traceparent });
        message.ack();
      } catch (error) {
        log.warn(
          { consumer: name, eventId: id, reason: reasonOf(error) },
          "event failed; retrying",
        );
        message.nak(Math.min(retryMs * 2 ** message.info.redeliveryCount, 30_000));
      }
    }
  } finally {
    stopping.removeEventListener("abort", stop);
    stop();
  }
}
