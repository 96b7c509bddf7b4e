import { AsyncResource } from "node:async_hooks";
import { type DescMessage, fromBinary, type MessageShape } from "@bufbuild/protobuf";
import type { Database, Transaction } from "../db/database.js";
import { currentSpan } from "../telemetry/span.js";
import { createBatcher, largestBatch } from "./batcher.js";
import type { ReceivedEvent } from "./envelope.js";
import { recordInInbox } from "./inbox.js";

export interface Consumer<Tables> {
  name: string;
  type: string;
  /** How many events `receive` may be given at once. */
  concurrency: number;
  receive(database: Database<Tables>, event: ReceivedEvent): Promise<void>;
}

export interface Origin {
  /** When the event was written, which may be long before it is handled. */
  time: Date;
  /** It repairs replicas, and is no news: nobody outside the shop must be told of it. */
  isRepublished: boolean;
}

/** The newest stored version that an event replaces. A republished one also repairs its own. */
export function replacesUpTo(version: number, { isRepublished }: Origin): number {
  return isRepublished ? version : version - 1;
}

/**
 * Handles each event of one type once: its id goes into the inbox in the handler's transaction.
 * Events may come in any order, so a handler must ignore a version older than the one it has.
 * The name is stored, in the inbox and in NATS; a new one starts again from the oldest event.
 */
export function consumer<Tables, Schema extends DescMessage>(definition: {
  name: string;
  event: Schema;
  /**
   * For a busy type: events that come close together share a transaction, and may wait 50 ms for
   * it. It holds all their locks at once, so use it only where requests do not take several of them.
   */
  isBatched?: boolean;
  handle(
    transaction: Transaction<Tables>,
    event: MessageShape<Schema>,
    origin: Origin,
  ): Promise<void>;
}): Consumer<Tables> {
  const { name, event, isBatched, handle } = definition;
  const batchers = new WeakMap<Database<Tables>, (delivery: Delivery<Tables>) => Promise<void>>();

  function handleOnce(database: Database<Tables>, deliveries: Delivery<Tables>[]): Promise<void> {
    return database.transaction(async (transaction) => {
      const ids = deliveries.map(({ id }) => id);
      const unseen = await recordInInbox(transaction.sql, name, ids);
      for (const { id, apply } of deliveries) {
        if (unseen.delete(id)) {
          await apply(transaction);
        }
      }
    });
  }

  function batcherOf(database: Database<Tables>) {
    const batcher =
      batchers.get(database) ??
      createBatcher<Delivery<Tables>>((deliveries) => handleOnce(database, deliveries));
    batchers.set(database, batcher);
    return batcher;
  }

  return {
    name,
    type: event.typeName,
    concurrency: isBatched ? largestBatch : 1,
    receive(database, { id, time, data, isRepublished = false }) {
      const apply = (transaction: Transaction<Tables>) =>
        handle(transaction, fromBinary(event, data), { time, isRepublished });
      // Bound, so that each event of a batch is handled in its own trace.
      return isBatched
        ? batcherOf(database)({ id, apply: currentSpan() ? AsyncResource.bind(apply) : apply })
        : handleOnce(database, [{ id, apply }]);
    },
  };
}

interface Delivery<Tables> {
  id: string;
  apply(transaction: Transaction<Tables>): Promise<void>;
}
