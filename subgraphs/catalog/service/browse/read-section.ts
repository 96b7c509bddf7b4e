import { sql } from "kysely";
import type { Db } from "../store.js";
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
    return (await walk(reading, reading.limit).execute(db)).rows;
  }
  const walked = await walk(reading, Math.max(longestWalk, 10 * reading.limit)).execute(db);
  if (walked.rows.length === reading.limit) {
    return walked.rows;
  }
  return (await gather(reading).execute(db)).rows;
}

function walk(reading: Reading, steps: number) {
  return sql<Place>`
    select sort_key::text as key, sort_id as id
    from (
      select listings.*, ${sortColumns(reading)}
      from ${reading.source}
      where ${isAhead(reading)}
      order by ${order(reading)}
      limit ${steps}
    ) as listings
    where ${allHold(reading.conditions)}
    order by ${order(reading)}
    limit ${reading.limit}
  `;
}

function gather(reading: Reading) {
  return sql<Place>`
    with found as materialized (
      select ${sortColumns(reading)}
      from ${reading.source}
      where ${allHold([isAhead(reading), ...reading.conditions])}
    )
    select sort_key::text as key, sort_id as id
    from found
    order by ${order(reading)}
    limit ${reading.limit}
  `;
}

function sortColumns({ key, id }: Section) {
  return sql`${key ? sql.ref(key) : sql`''::text`} as sort_key, ${sql.ref(id)} as sort_id`;
}

function order({ key, direction }: Section) {
  return sql.raw(key ? `sort_key ${direction}, sort_id ${direction}` : `sort_id ${direction}`);
}

function isAhead({ key, id, direction, after, viewer }: Reading): Condition {
  if (!after) {
    return isListedFor(viewer);
  }
  const beyond = sql.raw(direction === "asc" ? ">" : "<");
  const isBeyond: Condition = key
    ? sql`(${sql.ref(key)}, ${sql.ref(id)}) ${beyond} (${after.key}, ${after.id})`
    : sql`${sql.ref(id)} ${beyond} ${after.id}`;
  return allHold([isListedFor(viewer), isBeyond]);
}
