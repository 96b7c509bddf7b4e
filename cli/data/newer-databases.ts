import { componentSetting, type Environment } from "#platform/config/settings";
import { SetupError } from "#platform/config/setup-error";
import { openDatabase } from "#platform/db/database";
import { refuseNewerData } from "#platform/db/migrate";
import type { Log } from "#platform/telemetry/log";
import { domains } from "../../subgraphs/registry.js";
import { migrationsOf } from "../backup/schema.js";
import type { LaunchSettings } from "../supervisor/settings.js";

/**
 * Each service refuses a newer database for itself. But by then the others have begun to write, and
 * the shop would open without a Go or Python service and restart it for ever.
 */
export async function refuseNewerDatabases(
  environment: Environment,
  { settings, log }: { settings: LaunchSettings; log: Log },
): Promise<void> {
  const runHere = domains.filter(
    ({ name }) => !settings.STOA_SKIP.includes(name) && !settings.givenRpcUrls.has(name),
  );
  const checks = runHere.map(async (domain) => {
    const url = environment[componentSetting(domain.name, "DATABASE_URL")] ?? "";
    const { sql } = openDatabase({ url, poolSize: 1, log, onEvents() {} });
    await refuseNewerData(sql, migrationsOf(domain)).finally(() => sql.destroy());
  });
  for (const outcome of await Promise.allSettled(checks)) {
    // A database that cannot be reached is for its service to wait for, or to report.
    if (outcome.status === "rejected" && outcome.reason instanceof SetupError) {
      throw outcome.reason;
    }
  }
}
