import { type CompiledQuery, type Kysely, type RawBuilder, sql } from "kysely";
import { deferred } from "./connection.js";

/** Stands in a query for the value that each call gives under this name. One left out is null. */
export type Given<Values> = <Name extends keyof Values>(
  name: Name,
) => RawBuilder<undefined extends Values[Name] ? NonNullable<Values[Name]> | null : Values[Name]>;

type Build<Tables, Values, Row> = (
  db: Kysely<Tables>,
  given: Given<Values>,
) => { compile(db: Kysely<Tables>): CompiledQuery<Row> };

class Placeholder<Values> {
  constructor(readonly name: keyof Values) {}
}

/**
 * For a hot query: builds its SQL on the first call only, and gives the rows. `build` may return a
 * query builder or raw SQL. Whatever differs between calls must come from `given`.
 *
 *     const selectNote = compileOnce((db: Db, given: Given<{ id: string }>) =>
 *       db.selectFrom("notes").selectAll().where("id", "=", given("id")),
 *     );
 *     const [note] = await selectNote(db, { id });
 */
export function compileOnce<Tables, Values, Row>(
  build: Build<Tables, Values, Row>,
): (db: Kysely<Tables>, values: Values) => Promise<Row[]> {
  let compiled: CompiledQuery<Row> | undefined;
  const isPlaceholder = (value: unknown): value is Placeholder<Values> =>
    value instanceof Placeholder;
  return async (db, values) => {
    compiled ??= build(db, (name) => sql`${new Placeholder<Values>(name)}`).compile(db);
    const parameters = compiled.parameters.map((parameter) =>
      isPlaceholder(parameter) ? values[parameter.name] : parameter,
    );
    const { rows } = await db.executeQuery<Row>({ ...compiled, parameters });
    return rows;
  };
}

/**
 * Like `compileOnce`, for a write whose result nobody reads. In a transaction it resolves at once
 * and is sent ahead of the next statement or the commit, so its error is thrown from there.
 */
export function deferredWrite<Tables, Values>(
  build: Build<Tables, Values, unknown>,
): (db: Kysely<Tables>, values: Values) => Promise<void> {
  const write = compileOnce((db: Kysely<Tables>, given: Given<Values>) => ({
    compile: () => deferred(build(db, given).compile(db)),
  }));
  return async (db, values) => {
    await write(db, values);
  };
}
