import type { Dispose } from "../runtime/dispose.js";
import type { Envelope, ReceivedEvent } from "./envelope.js";

/** The broker will not take this event until its limits are raised. It still takes others. */
export class EventTooLargeError extends Error {
  override readonly name = "EventTooLargeError";
}

/** The event broker. It may be down at any time, also at the start; it reconnects by itself. */
export interface Bus {
  /** Changes when the broker has lost its events. Undefined while the broker is away. */
  streamId(): string | undefined;
  /**
   * Resolves once the event is on disk. Rejects at once while the broker is away. For two minutes
   * the broker drops another event with the same key, which is the event's id unless one is given.
   */
  publish(event: Envelope, options?: { deduplicationKey?: string }): Promise<void>;
  /**
   * Delivers every event of a type, at least once, to one of the instances that share `name`.
   * An event whose handler throws comes again later, unless `givesUp` makes it a dead letter.
   */
  consume(options: {
    name: string;
    type: string;
    /** How many events may be with `handle` at once. One, unless given. */
    concurrency?: number;
    handle(event: ReceivedEvent): Promise<void>;
    givesUp?(eventId: string, error: unknown): Promise<boolean>;
  }): Dispose;
  /** By consumer. Rejects while the broker is away. */
  countDeadLetters(): Promise<Map<string, number>>;
  /** Events not yet finished with, by consumer, running or not. Rejects while the broker is away. */
  countBacklog(): Promise<Map<string, number>>;
  /**
   * Hears events about one entity, or all, on every instance, from now on. Nothing is stored for a
   * listener, so `onConnected` tells it when to read the current state: once the broker has
   * confirmed the subscription, and again after each outage. It hears no republished event.
   */
  listen(options: {
    type: string;
    entityId?: string;
    onEvent(data: Uint8Array): void;
    onConnected(): void;
  }): () => void;
  /** Tells all who hear the topic just now, this process too. Nothing is stored or retried. */
  broadcast(topic: string, data: Uint8Array): void;
  hear(topic: string, onMessage: (data: Uint8Array) => void): () => void;
  dispose: Dispose;
}
