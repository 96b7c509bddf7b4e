import { type Expression, type RawBuilder, type SqlBool, sql } from "kysely";

/**
 * `column = any(values)`, for keys. Unlike `in`, it is one parameter and is valid for an empty list.
 * The subquery hides the list's length, which would have the statement planned anew on every run.
 */
export function isAnyOf(
  column: string,
  values: readonly string[] | Expression<readonly string[]>,
): Expression<SqlBool> {
  return sql`${sql.ref(column)} = any((select ${values}::text[])::text[])`;
}

/** A value for a jsonb column. The driver alone would write a list as a PostgreSQL array. */
export function json<Value>(value: Value): RawBuilder<Value> {
  return jsonFrom(JSON.stringify(value));
}

/** Like `json`, for JSON that is text already. */
export function jsonFrom<Value>(text: string | Expression<string | null>): RawBuilder<Value> {
  return sql`${text}::jsonb`;
}

/** By the database's clock, which all instances share. Negative seconds are in the past. */
export function secondsFromNow(seconds: number | Expression<number | null>): RawBuilder<Date> {
  return sql`now() + make_interval(secs => ${seconds})`;
}

export const now = sql<Date>`now()`;
