import type { LogEvent } from "kysely";
import type { Log } from "./log.js";
import { currentSpan } from "./span.js";

/**
 * Logs and traces statements by their text, which has placeholders where the values go. Polling
 * belongs to no trace and starts none. Absent when nobody listens, so that nothing is timed.
 */
export function createSqlObserver(options: { log: Log; isTraced?: boolean }) {
  const { log, isTraced } = options;
  if (!isTraced && !log.isLevelEnabled("debug")) {
    return undefined;
  }
  return ({ level, query: { sql }, queryDurationMillis }: LogEvent): void => {
    log.debug({ sql }, "sql");
    const span = currentSpan()?.startChild({
      name: /\w+/.exec(sql)?.[0].toUpperCase() ?? "SQL",
      kind: "client",
      startedAt: Date.now() - queryDurationMillis,
      attributes: { "db.system.name": "postgresql", "db.query.text": sql },
    });
    span?.end(level === "error" ? "unknown" : "ok");
  };
}
