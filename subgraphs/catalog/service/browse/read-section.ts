import { sql } from "kysely";
import { compileOnce, type Given } from "#platform/db/compile-once";
import { planEachTime } from "#platform/db/prepared-statements";
import type { Db } from "../tables.js";
import type { Viewer } from "../viewer.js";
import { allHold, type Condition, isListedFor } from "./conditions.js";
import type { Section } from "./sections.js";

export interface Place {
  key: string;
  id: string;
}

export interface Reading extends Section {
  viewer: Viewer;
  after?: Place;
  limit: number;
}

/** How many products the walk reads before it gives up. */
const longestWalk = 1000;

/**
 * The next products of a section. Common matches are soonest found by walking the sort's index,
 * and rare ones by gathering them all from the filter's. The planner cannot tell which it has when
 * words or filters go together, and a wrong guess reads the whole catalog. So this walks a short
 * way, and gathers if that did not fill the page. Both give the same rows.
 */
export async function readSection(db: Db, reading: Reading): Promise<Place[]> {
  if (reading.conditions.length === 0) {
    return readUnfiltered(db, reading);
  }
  const walked = await walk(reading, Math.max(longestWalk, 10 * reading.limit)).execute(db);
  if (walked.rows.length === reading.limit) {
    return walked.rows;
  }
  return (await gather(reading).execute(db)).rows;
}

const unfilteredWalks = new WeakMap<Section["source"], Map<string, UnfilteredWalk>>();

type UnfilteredWalk = ReturnType<typeof compileUnfiltered>;

/** Most listings have no filter, and building their SQL takes longer than running it. */
function readUnfiltered(db: Db, reading: Reading): Promise<Place[]> {
  const { source, key, direction, viewer, after, limit } = reading;
  const form = `${key} ${direction} ${viewer.seesUnpublished} ${after !== undefined}`;
  const walks = unfilteredWalks.get(source) ?? new Map<string, UnfilteredWalk>();
  const read = walks.get(form) ?? compileUnfiltered(reading);
  unfilteredWalks.set(source, walks.set(form, read));
  return read(db, { key: after?.key, id: after?.id, limit });
}

function compileUnfiltered(reading: Reading) {
  return compileOnce((_db: Db, given: Given<Partial<Place> & { limit: number }>) => {
    const after = reading.after && { key: given("key"), id: given("id") };
    return sql<Place>`
      select sort_key::text as key, sort_id as id
      from (
        select ${sortColumns(reading)}
        from ${reading.source}
        where ${isAhead(reading, after)}
        order by ${order(reading)}
        limit ${given("limit")}
      ) as listings
      order by ${order(reading)}
    `;
  });
}

function walk(reading: Reading, steps: number) {
  return sql<Place>`
    select sort_key::text as key, sort_id as id
    from (
      select listings.*, ${sortColumns(reading)}
      from ${reading.source}
      where ${isAhead(reading, reading.after)}
      order by ${order(reading)}
      limit ${steps}
    ) as listings
    where ${allHold(reading.conditions)}
    order by ${order(reading)}
    limit ${reading.limit} ${planEachTime}
  `;
}

function gather(reading: Reading) {
  return sql<Place>`
    with found as materialized (
      select ${sortColumns(reading)}
      from ${reading.source}
      where ${allHold([isAhead(reading, reading.after), ...reading.conditions])}
    )
    select sort_key::text as key, sort_id as id
    from found
    order by ${order(reading)}
    limit ${reading.limit} ${planEachTime}
  `;
}

function sortColumns({ key, id }: Section) {
  return sql`${key ? sql.ref(key) : sql`''::text`} as sort_key, ${sql.ref(id)} as sort_id`;
}

function order({ key, direction }: Section) {
  return sql.raw(key ? `sort_key ${direction}, sort_id ${direction}` : `sort_id ${direction}`);
}

function isAhead(
  { key, id, direction, viewer }: Reading,
  after?: Record<keyof Place, unknown>,
): Condition {
  if (!after) {
    return isListedFor(viewer);
  }
  const beyond = sql.raw(direction === "asc" ? ">" : "<");
  const isBeyond: Condition = key
    ? sql`(${sql.ref(key)}, ${sql.ref(id)}) ${beyond} (${after.key}, ${after.id})`
    : sql`${sql.ref(id)} ${beyond} ${after.id}`;
  return allHold([isListedFor(viewer), isBeyond]);
}
