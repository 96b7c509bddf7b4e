import * as nats from "nats";
import { retentionSeconds } from "./envelope.js";
import { connectToAny } from "./nats-cluster.js";

export const stream = "STOA";

export const eventStream = { name: stream, subjects: ["stoa.>"] };

export const republishedHeader = "ce-republished";

export function connect(urls: string): Promise<nats.NatsConnection> {
  return connectToAny(urls, connectTo);
}

function connectTo(url: string): Promise<nats.NatsConnection> {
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

export function managerOf(connection: nats.NatsConnection): Promise<nats.JetStreamManager> {
  return connection.jetstreamManager({ checkAPI: false });
}

/** An existing stream is left alone: its limits and replicas belong to whoever runs it. */
export async function ensureStream(
  connection: nats.NatsConnection,
  config: Partial<nats.StreamConfig> & { name: string } = eventStream,
): Promise<nats.StreamInfo> {
  const { streams } = await managerOf(connection);
  const found = await unlessMissing(streams.info(config.name));
  return found ?? streams.add({ ...config, max_age: nats.nanos(retentionSeconds * 1000) });
}

/** Undefined if the stream, consumer or message that was asked for does not exist. */
export function unlessMissing<Reply>(reply: Promise<Reply>): Promise<Reply | undefined> {
  return reply.catch((error) => {
    if (error instanceof nats.NatsError && error.api_error?.code === 404) {
      return undefined;
    }
    throw error;
  });
}

/** Dots, spaces and wildcards have a meaning in a subject, and an id must not bring any. */
export function subjectOf(type: string, entityId?: string): string {
  return `${type}.${entityId === undefined ? "*" : entityId.replace(/[^\w-]/g, "_") || "_"}`;
}

/** In the stream, and heard by this consumer alone. */
export function replaySubjectOf(consumer: string): string {
  return `stoa.replay.${consumer}`;
}
