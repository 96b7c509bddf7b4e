import { setTimeout as delay } from "node:timers/promises";
import { componentSetting, databaseUrlSetting, readSetting } from "../config/settings.js";
import { SetupError } from "../config/setup-error.js";
import { type Database, openDatabase } from "../db/database.js";
import { isDatabaseOutage } from "../db/errors.js";
import { migrate } from "../db/migrate.js";
import { busOf } from "../events/bus-of.js";
import { pruneFailures } from "../events/failures.js";
import { pruneInbox } from "../events/inbox.js";
import { pruneOutbox } from "../events/outbox.js";
import { createRelay } from "../events/relay.js";
import { pruneCreations } from "../idempotency/create-once.js";
import { pruneAttempts } from "../limits/attempts.js";
import { resilienceOf } from "../resilience/settings.js";
import { hitSqlLimit, withoutSqlLimit } from "../resilience/sql-limit.js";
import { codeOf } from "../runtime/error-code.js";
import type { Host } from "../runtime/host.js";
import { createWorker, type Worker } from "../runtime/worker.js";
import { type Log, reasonOf } from "../telemetry/log.js";
import { metricsOf } from "../telemetry/metrics.js";
import { tracerOf } from "../telemetry/tracing.js";
import { watchVitals } from "../telemetry/vitals.js";
import { readOutboxAge, watchOutbox } from "../telemetry/watch-outbox.js";

const prunings = [pruneOutbox, pruneInbox, pruneFailures, pruneAttempts, pruneCreations];

const patienceMs = 10_000;

// SQLSTATE class 28 is a refused login, and 3D000 a database that does not exist.
const wrongAddressCodes = /^(28...|3D000)$/;

/** A domain's database, with the workers that carry its events out and keep its tables small. */
export function createStorage<Tables>(options: { host: Host; domain: string; log: Log }): {
  database: Database<Tables>;
  workers: Worker[];
  migrate(folder: URL): Promise<void>;
} {
  const { host, domain, log } = options;
  const setting = componentSetting(domain, "DATABASE_URL");
  const url = readSetting(setting, databaseUrlSetting, host.environment);
  const relay = createRelay({ db: () => database.sql, bus: busOf(host), source: domain, log });
  const pruner = createWorker({
    name: "prune-events",
    intervalMs: 3_600_000,
    async run() {
      for (const prune of prunings) {
        await withoutSqlLimit(database.sql, prune);
      }
    },
  });
  const poolSize = host.settings.STOA_DATABASE_POOL_SIZE;
  const isTraced = tracerOf(host, domain) !== undefined;
  const database: Database<Tables> = openDatabase({
    url,
    poolSize,
    log,
    isTraced,
    timeoutSeconds: resilienceOf(host).STOA_DATABASE_TIMEOUT_SECONDS,
    preparesStatements: host.settings.STOA_DATABASE_PREPARED_STATEMENTS,
    onEvents: relay.offer,
  });
  watchOutbox(metricsOf(host), domain, database.sql);
  watchVitals(host, domain, "database", () => readOutboxAge(database.sql));

  async function migrateOnceReachable(folder: URL): Promise<void> {
    let giveUpAt: number | undefined;
    for (;;) {
      try {
        return await migrate(database.sql, folder);
      } catch (error) {
        // It was waiting for another instance's migration, which may take as long as it needs.
        if (hitSqlLimit(error)) {
          continue;
        }
        // One attempt that times out, as on a machine that has stalled, takes all of the patience.
        giveUpAt ??= Date.now() + patienceMs;
        const isAway = isDatabaseOutage(error);
        if (!isAway && !isWrongAddress(error)) {
          throw error;
        }
        if (!isAway || Date.now() > giveUpAt) {
          const problem = `${domain} cannot open its database (${reasonOf(error)})`;
          throw new SetupError(`${problem}. Check that it runs, and check ${setting}.`);
        }
        await delay(250);
      }
    }
  }

  return { database, workers: [relay.worker, pruner], migrate: migrateOnceReachable };
}

function isWrongAddress(error: unknown): boolean {
  return wrongAddressCodes.test(codeOf(error) ?? "");
}
