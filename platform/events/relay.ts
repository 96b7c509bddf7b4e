import type { Kysely } from "kysely";
import { withoutSqlLimit } from "../resilience/sql-limit.js";
import { createWorker, type Worker } from "../runtime/worker.js";
import type { Log } from "../telemetry/log.js";
import { type Bus, EventTooLargeError } from "./bus.js";
import {
  batchSize,
  markPublished,
  type OutboxRow,
  readUnpublished,
  requeueLostEvents,
} from "./outbox.js";

const markMs = 250;
const pollMs = 1000;
const retryRefusedMs = 60_000;

export interface Relay {
  worker: Worker;
  /** Takes the rows that a transaction has just committed. */
  offer(rows: OutboxRow[]): void;
}

/**
 * Publishes a domain's events. While it keeps up, they go out from memory and are marked in batches.
 * The table remains the truth: it is read each second, and instead of memory after any trouble.
 * A row is marked only after the broker has stored it. A crash in between publishes it again, which
 * consumers ignore.
 *
 * Rows are marked with the stream that was there when their round began, so if it is replaced during
 * a round, the next one publishes those rows too again.
 */
export function createRelay<Tables>(options: {
  db(): Kysely<Tables>;
  bus: Bus;
  source: string;
  log: Log;
}): Relay {
  const { db, bus, source, log } = options;
  const offered: OutboxRow[] = [];
  const unmarked: bigint[] = [];
  const refused: bigint[] = [];
  let stream: string | null = null;
  let markAt = 0;
  let pollAt = 0;
  let retryRefusedAt = 0;

  async function mark(): Promise<void> {
    if (unmarked.length > 0) {
      markAt = performance.now() + markMs;
      await markPublished(db(), unmarked.splice(0), stream);
    }
  }

  /** An event that is too large stays in the table, and must not hold up those behind it. */
  async function publishOne(row: OutboxRow): Promise<void> {
    try {
      await bus.publish({ source, ...row });
      unmarked.push(row.position);
    } catch (error) {
      if (!(error instanceof EventTooLargeError)) {
        throw error;
      }
      const { id: eventId, type, entityId, data, position } = row;
      refused.push(position);
      retryRefusedAt = performance.now() + retryRefusedMs;
      log.error({ eventId, type, entityId, bytes: data.length }, error.message);
    }
  }

  /** It waits for all of them, so that none is marked in a later round. */
  async function publish(rows: OutboxRow[]): Promise<void> {
    const outcomes = await Promise.allSettled(rows.map(publishOne));
    const failure = outcomes.find((outcome) => outcome.status === "rejected");
    if (failure) {
      throw failure.reason;
    }
  }

  async function publishOffered(): Promise<void> {
    await publish(offered.splice(0));
    if (performance.now() >= markAt) {
      await mark();
    }
  }

  async function publishStored(streamId: string): Promise<boolean> {
    await mark();
    if (streamId !== stream) {
      await moveTo(streamId);
    }
    if (performance.now() >= retryRefusedAt) {
      refused.length = 0;
    }
    // These are committed, so the table has them.
    offered.length = 0;
    pollAt = performance.now() + pollMs;
    const { rows, hasMore } = await readUnpublished(db(), refused);
    await publish(rows);
    await mark();
    if (hasMore) {
      fallBehind();
    }
    return hasMore;
  }

  async function moveTo(streamId: string): Promise<void> {
    const count = await withoutSqlLimit(db(), (inside) => requeueLostEvents(inside, streamId));
    stream = streamId;
    if (count > 0) {
      log.warn({ count }, "the stream is new; publishing events again");
    }
  }

  function fallBehind(): void {
    offered.length = 0;
    pollAt = 0;
  }

  async function run(): Promise<unknown> {
    const streamId = bus.streamId();
    if (streamId === undefined) {
      // It may come back with other limits.
      retryRefusedAt = 0;
      fallBehind();
      await mark();
      return false;
    }
    try {
      const isKeepingUp = streamId === stream && performance.now() < pollAt;
      return await (isKeepingUp ? publishOffered() : publishStored(streamId));
    } catch (error) {
      fallBehind();
      throw error;
    }
  }

  const worker = createWorker({ name: "outbox", intervalMs: markMs, run });

  return {
    worker,
    offer(rows) {
      if (offered.length + rows.length > batchSize) {
        fallBehind();
      } else {
        offered.push(...rows);
      }
      worker.wake();
    },
  };
}
