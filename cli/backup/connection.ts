import pg from "pg";

export interface Connection {
  domain: string;
  client: pg.Client;
}

/** Values are written and read the same way, and no limit of the server's cuts a long copy off. */
const sessionSettings = `
  set search_path = public;
  set datestyle = iso;
  set intervalstyle = postgres;
  set extra_float_digits = 3;
  set statement_timeout = 0;
  set idle_in_transaction_session_timeout = 0
`;

export async function connect(url: string): Promise<pg.Client> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 10_000 });
  // A broken connection also fails the query that is waiting on it.
  client.on("error", () => {});
  await client.connect();
  await client.query(sessionSettings);
  return client;
}

export function quoteAll(names: readonly string[]): string {
  return names.map((name) => pg.escapeIdentifier(name)).join(", ");
}

/** A table and its columns, as COPY takes them. */
export function copyTarget(table: { name: string; columns: string[] }): string {
  return `${pg.escapeIdentifier(table.name)} (${quoteAll(table.columns)})`;
}
