import { sql } from "kysely";
import { codeOf } from "../runtime/error-code.js";

export const mostStatementsPerConnection = 200;
// More than this is a list of rows, whose text changes with its length.
const mostParameters = 50;
// A plan that was made for a small table would otherwise stay until the table is next analysed.
export const mostRuns = 200;
const optOut = "/* plan each time */";

// What a prepared statement gets after a change of schema: another result type (0A000), or
// parameters that no longer fit (class 42). 26000 is a statement that is gone.
const staleCodes = /^(0A000|26000|42...)$/;
const staleErrors = new WeakSet<Error>();

/**
 * After five runs PostgreSQL may keep one plan for all values of a prepared statement. Put this in a
 * query whose best plan depends on them: `.modifyEnd(planEachTime)`, or anywhere in raw SQL.
 */
export const planEachTime = sql.raw(optOut);

/** The schema changed under a prepared statement. The same work will succeed if it starts again. */
export function isStaleStatement(error: unknown): boolean {
  return error instanceof Error && staleErrors.has(error);
}

export interface Column {
  key: string;
  parse(text: string): unknown;
}

/** A statement as the server has it. One with an empty name lasts until the next is parsed. */
export interface Prepared {
  name: string;
  isParsed: boolean;
  runs: number;
  columns: Column[];
}

/** What one connection has prepared. */
export interface StatementCache {
  get(text: string, parameterCount: number): Prepared;
  /** Told of an error from a statement that was parsed earlier. */
  noteFailure(error: Error): void;
}

/**
 * Makes the caches of one pool. They all start again when one finds that the schema has changed,
 * and each when it is full. Names are then used again, which bounds what the server keeps.
 */
export function createStatementCaches(isEnabled: boolean): () => StatementCache {
  let schemaChanges = 0;
  return () => {
    const known = new Map<string, Prepared>();
    let changesSeen = schemaChanges;

    function add(text: string, parameterCount: number): Prepared {
      if (!isEnabled || parameterCount > mostParameters || text.includes(optOut)) {
        return { name: "", isParsed: false, runs: 0, columns: [] };
      }
      if (known.size === mostStatementsPerConnection) {
        known.clear();
      }
      const prepared = { name: `stoa_${known.size}`, isParsed: false, runs: 0, columns: [] };
      known.set(text, prepared);
      return prepared;
    }

    return {
      get(text, parameterCount) {
        if (changesSeen !== schemaChanges) {
          changesSeen = schemaChanges;
          known.clear();
        }
        const prepared = known.get(text) ?? add(text, parameterCount);
        prepared.isParsed &&= prepared.runs % mostRuns !== 0;
        prepared.runs += 1;
        return prepared;
      },
      noteFailure(error) {
        if (staleCodes.test(codeOf(error) ?? "")) {
          schemaChanges += 1;
          staleErrors.add(error);
        }
      },
    };
  };
}
