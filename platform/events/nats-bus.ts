import type * as nats from "nats";
import { createWorker } from "../runtime/worker.js";
import { type Log, reasonOf } from "../telemetry/log.js";
import type { Bus } from "./bus.js";
import { countBacklog } from "./nats-backlog.js";
import { countDeadLetters } from "./nats-dead-letters.js";
import { deliver } from "./nats-delivery.js";
import { publishEvent } from "./nats-publish.js";
import { connect, ensureStream, eventStream, republishedHeader, subjectOf } from "./nats-stream.js";

const retryMs = 250;
const streamCheckMs = 5000;

type Listener = Pick<Parameters<Bus["listen"]>[0], "onEvent" | "onConnected"> & { subject: string };

/**
 * Only nats-*.ts know NATS. A broken connection is replaced, not resumed, so that the first
 * connection and every later one take the same path: make sure of the stream, then attach.
 */
export function createNatsBus(options: { url: string; replicas?: number; log: Log }): Bus {
  const { url, replicas = 1, log } = options;
  const listeners = new Map<Listener, nats.Subscription | undefined>();
  const wakers = new Set<() => void>();
  let current: nats.NatsConnection | undefined;
  let streamId = "";

  async function checkStream(connection: nats.NatsConnection): Promise<void> {
    const found = await ensureStream(connection, { ...eventStream, num_replicas: replicas });
    if (found.config.num_replicas < replicas && found.created !== streamId) {
      log.warn("the stream has fewer replicas than STOA_NATS_REPLICAS");
    }
    streamId = found.created;
  }

  async function stayConnected(stopping: AbortSignal): Promise<void> {
    const connection = await connect(url);
    const close = () => void connection.close();
    stopping.addEventListener("abort", close);
    // A stream can also go while the connection stays. If a check fails, the next one follows.
    const checks = setInterval(() => checkStream(connection).catch(() => {}), streamCheckMs);
    try {
      stopping.throwIfAborted();
      await checkStream(connection);
      current = connection;
      for (const listener of listeners.keys()) {
        listeners.set(listener, attach(connection, listener, log));
      }
      for (const wake of wakers) {
        wake();
      }
      await connection.closed();
    } finally {
      current = undefined;
      clearInterval(checks);
      stopping.removeEventListener("abort", close);
      await connection.close();
    }
  }

  function connected(): nats.NatsConnection {
    if (!current) {
      throw new Error("NATS is not connected.");
    }
    return current;
  }

  function addListener(listener: Listener): () => void {
    listeners.set(listener, current && attach(current, listener, log));
    return () => {
      listeners.get(listener)?.unsubscribe();
      listeners.delete(listener);
    };
  }

  const connector = createWorker({ name: "nats", intervalMs: retryMs, run: stayConnected });

  return {
    dispose: connector.start(log),
    streamId: () => current && streamId,
    publish: async (event, options) => publishEvent(connected(), event, options?.deduplicationKey),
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
    countDeadLetters: async () => countDeadLetters(connected()),
    countBacklog: async () => countBacklog(connected()),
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

/** Outside `stoa.>`, so that the stream does not store it. */
function broadcastSubjectOf(topic: string): string {
  return `stoa-broadcast.${topic}`;
}

function attach(connection: nats.NatsConnection, listener: Listener, log: Log) {
  if (connection.isClosed()) {
    return undefined;
  }
  const subscription = connection.subscribe(listener.subject, {
    callback(error, message) {
      if (error || message.headers?.has(republishedHeader)) {
        return;
      }
      try {
        listener.onEvent(message.data);
      } catch (failure) {
        // Thrown into the client, it would stop all reading from this connection.
        log.warn({ subject: message.subject, reason: reasonOf(failure) }, "a listener failed");
      }
    },
  });
  // If the flush fails, the connection is gone, and the next one attaches this listener again.
  connection.flush().then(listener.onConnected, () => {});
  return subscription;
}
