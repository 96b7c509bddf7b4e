import type { Kysely } from "kysely";
import { withoutSqlLimit } from "../resilience/sql-limit.js";
import { createWorker, type Worker } from "../runtime/worker.js";
import type { Log } from "../telemetry/log.js";
import type { Bus } from "./bus.js";
import {
  batchSize,
  markPublished,
  type OutboxRow,
  relayOutbox,
  requeueLostEvents,
} from "./outbox.js";

const markMs = 250;
const pollMs = 1000;

export interface Relay {
  worker: Worker;
  /** Takes the rows that a transaction has just committed. */
  offer(rows: OutboxRow[]): void;
}

/**
 * Publishes a domain's events. While it keeps up, they go out from memory and are marked in batches.
 * The table remains the truth: it is read each second, and instead of memory after any trouble.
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
  const unmarked: OutboxRow[] = [];
  let stream: string | null = null;
  let markAt = 0;
  let pollAt = 0;

  async function mark(): Promise<void> {
    if (unmarked.length > 0) {
      markAt = performance.now() + markMs;
      await markPublished(db(), unmarked.splice(0), stream);
    }
  }

  async function publishOffered(): Promise<void> {
    const rows = offered.splice(0);
    await Promise.all(rows.map((row) => bus.publish({ source, ...row })));
    unmarked.push(...rows);
    if (performance.now() >= markAt) {
      await mark();
    }
  }

  async function publishStored(streamId: string): Promise<boolean> {
    await mark();
    if (streamId !== stream) {
      const count = await withoutSqlLimit(db(), (inside) => requeueLostEvents(inside, streamId));
      stream = streamId;
      if (count > 0) {
        log.warn({ count }, "the stream is new; publishing events again");
      }
    }
    // These are committed, so the table has them.
    offered.length = 0;
    pollAt = performance.now() + pollMs;
    const hasMore = await relayOutbox(db(), bus, source, streamId);
    if (hasMore) {
      fallBehind();
    }
    return hasMore;
  }

  function fallBehind(): void {
    offered.length = 0;
    pollAt = 0;
  }

  async function run(): Promise<unknown> {
    const streamId = bus.streamId();
    if (streamId === undefined) {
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
