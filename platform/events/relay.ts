import type { Kysely } from "kysely";
import { withoutSqlLimit } from "../resilience/sql-limit.js";
import type { Log } from "../telemetry/log.js";
import type { Bus } from "./bus.js";
import { relayOutbox, requeueLostEvents } from "./outbox.js";

/**
 * Gives one round of a domain's relay. Rows are marked with the stream that was there when the round
 * began, so if it is replaced during a round, the next one publishes those rows too again.
 */
export function createRelay<Tables>(options: { bus: Bus; source: string; log: Log }) {
  const { bus, source, log } = options;
  let known: string | undefined;
  return async (db: Kysely<Tables>): Promise<boolean> => {
    const streamId = bus.streamId();
    if (streamId === undefined) {
      return false;
    }
    if (streamId !== known) {
      const count = await withoutSqlLimit(db, (inside) => requeueLostEvents(inside, streamId));
      known = streamId;
      if (count > 0) {
        log.warn({ count }, "the stream is new; publishing events again");
      }
    }
    return relayOutbox(db, bus, source, streamId);
  };
}
