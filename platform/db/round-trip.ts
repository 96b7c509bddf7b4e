import type { CompiledQuery } from "kysely";
import type pg from "pg";
import { prepareValue } from "pg/lib/utils.js";
import { codeOf } from "../runtime/error-code.js";
import { camelCase } from "./camel-case.js";
import type { Prepared, StatementCache } from "./prepared-statements.js";

// The protocol counts them in 16 bits, and the driver lets the count wrap.
const mostParameters = 65_535;

export interface Reply {
  /** What the server did, such as `INSERT 0 2`. */
  tag: string;
  // biome-ignore lint/suspicious/noExplicitAny: only the query knows what its rows are
  rows: any[];
}

export interface Session {
  client: pg.Client;
  statements: StatementCache;
  /** Its server refused a write. After a failover, only a new connection finds the new primary. */
  isReadOnly?: boolean;
}

/**
 * Sends statements in one packet, and gives their replies. The server runs them in turn, each with
 * its own snapshot, and skips those that follow an error.
 */
export function roundTrip(session: Session, statements: CompiledQuery[]): Promise<Reply[]> {
  return new Promise((resolve, reject) => {
    session.client.query(new RoundTrip(session, statements, { resolve, reject }));
  });
}

/** Several statements in one text, as in a migration, can be neither prepared nor sent with others. */
export function isScript({ sql, parameters }: CompiledQuery): boolean {
  return parameters.length === 0 && sql.includes(";");
}

function valuesOf({ parameters }: CompiledQuery) {
  if (parameters.length > mostParameters) {
    const problem = `Expected at most ${mostParameters} parameters, but got ${parameters.length}`;
    throw new RangeError(`${problem}. Pass a long list as one array.`);
  }
  return parameters.map((parameter) => prepareValue(parameter));
}

/** The driver calls these methods as the server's messages arrive. */
class RoundTrip implements pg.Submittable {
  private readonly values;
  private readonly sent: { prepared: Prepared; isNew: boolean }[] = [];
  private readonly replies: Reply[] = [];
  private rows: Record<string, unknown>[] = [];
  private unreadable: unknown;

  constructor(
    private readonly session: Session,
    private readonly statements: CompiledQuery[],
    private readonly outcome: { resolve(replies: Reply[]): void; reject(error: unknown): void },
  ) {
    this.values = statements.map(valuesOf);
  }

  submit(connection: pg.Connection): void {
    connection.stream.cork();
    for (const [index, { sql: text, parameters }] of this.statements.entries()) {
      const prepared = this.session.statements.get(text, parameters.length);
      const { name } = prepared;
      const isNew = !prepared.isParsed;
      if (isNew) {
        connection.close({ type: "S", name }, true);
        connection.parse({ name, text, types: [] }, true);
      }
      connection.bind({ statement: name, values: this.values[index] }, true);
      if (isNew) {
        connection.describe({ type: "P" }, true);
      }
      connection.execute(null, true);
      prepared.isParsed = true;
      this.sent.push({ prepared, isNew });
    }
    connection.sync();
    connection.stream.uncork();
  }

  handleRowDescription({ fields }: { fields: pg.FieldDef[] }): void {
    const current = this.sent[this.replies.length];
    if (current) {
      current.prepared.columns = fields.map(({ name, dataTypeID }) => ({
        key: camelCase(name),
        parse: this.session.client.getTypeParser(dataTypeID),
      }));
    }
  }

  handleDataRow({ fields }: { fields: (string | null)[] }): void {
    const row: Record<string, unknown> = {};
    let index = 0;
    try {
      for (const { key, parse } of this.sent[this.replies.length]?.prepared.columns ?? []) {
        const text = fields[index++] ?? null;
        row[key] = text === null ? null : parse(text);
      }
    } catch (error) {
      // Thrown from here, it would end the process.
      this.unreadable = error;
    }
    this.rows.push(row);
  }

  handleCommandComplete({ text }: { text: string }): void {
    this.replies.push({ tag: text, rows: this.rows });
    this.rows = [];
  }

  handleEmptyQuery(): void {
    this.handleCommandComplete({ text: "" });
  }

  handleError(error: Error): void {
    const unfinished = this.sent.slice(this.replies.length);
    if (unfinished[0]?.isNew === false) {
      this.session.statements.noteFailure(error);
    }
    for (const { prepared, isNew } of unfinished) {
      prepared.isParsed &&= !isNew;
    }
    this.session.isReadOnly ||= codeOf(error) === "25006";
    this.outcome.reject(error);
  }

  /** Only now has a statement outside a transaction been committed. */
  handleReadyForQuery(): void {
    if (this.unreadable) {
      this.outcome.reject(this.unreadable);
    } else {
      this.outcome.resolve(this.replies);
    }
  }
}
