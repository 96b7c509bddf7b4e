import { type CompiledQuery, type Kysely, type RawBuilder, sql } from "kysely";

/** Stands in a query for the value that each call gives under this name. */
export type Given<Values> = <Name extends keyof Values>(name: Name) => RawBuilder<Values[Name]>;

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
  build: (
    db: Kysely<Tables>,
    given: Given<Values>,
  ) => { compile(db: Kysely<Tables>): CompiledQuery<Row> },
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
