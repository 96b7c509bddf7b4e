import pg from "pg";

/** Does now what autovacuum would do during a measurement, so that plans fit the loaded rows. */
export async function analyze(connectionString: string): Promise<void> {
  const client = new pg.Client({ connectionString });
  await client.connect();
  try {
    await client.query("vacuum analyze");
  } finally {
    await client.end();
  }
}
