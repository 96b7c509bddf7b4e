import { type Kysely, sql } from "kysely";
import type { Metrics } from "./metrics.js";

export function watchOutbox<Tables>(metrics: Metrics, component: string, db: Kysely<Tables>): void {
  const definition = {
    name: "stoa_outbox_age_seconds",
    help: "How long the oldest unpublished event has waited, or 0.",
    labelNames: ["component"],
  } as const;
  metrics.watch(definition, async () => [
    { labels: { component }, value: await readOutboxAge(db) },
  ]);
}

/** In seconds. */
export async function readOutboxAge<Tables>(db: Kysely<Tables>): Promise<number> {
  const { rows } = await sql<{ age: number }>`
    select extract(epoch from now() - created_at)::float8 as age
    from outbox
    where published_at is null
    order by position
    limit 1
  `.execute(db);
  return rows[0]?.age ?? 0;
}
