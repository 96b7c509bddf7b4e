import { randomBytes } from "node:crypto";
import { Readable } from "node:stream";
import { expect, inject, onTestFinished, test } from "vitest";
import { openDatabase } from "#platform/db/database";
import { migrate } from "#platform/db/migrate";
import { createLog } from "#platform/telemetry/log";
import { dropDatabases } from "#test/infrastructure";
import { connect } from "../../cli/backup/connection.js";
import { loadDatabase } from "../../cli/backup/load.js";
import { schemaOf } from "../../cli/backup/schema.js";
import { provisionDatabases } from "../../cli/postgres/provision.js";

const longAgo = "2020-01-01T00:00:00.000Z";

test("a backup from an older release loads as it was, and then takes the later migrations", async () => {
  const prefix = `test_${randomBytes(6).toString("hex")}`;
  const adminUrl = inject("postgresAdminUrl");
  const urls = await provisionDatabases({ adminUrl, domains: ["carts"], prefix, secret: "s" });
  const url = urls.STOA_CARTS_DATABASE_URL;
  onTestFinished(() => dropDatabases(prefix, ["carts"]));
  const contents = {
    domain: "carts",
    migrations: { platform_migrations: ["0001-events"], migrations: ["0001-carts"] },
    sequences: [],
    tables: [
      { name: "platform_migrations", columns: ["name", "timestamp"] },
      { name: "migrations", columns: ["name", "timestamp"] },
      { name: "inbox", columns: ["consumer", "event_id", "handled_at"] },
    ],
  };
  const sections = ["0001-events", "0001-carts", "a\tb"].map((start) => `${start}\t${longAgo}\n`);
  const archive = { nextSection: () => Readable.from([Buffer.from(sections.shift())]) };
  const client = await connect(url);
  const schema = schemaOf(contents, "old.backup");
  await loadDatabase(client, { contents, schema, archive, signal: new AbortController().signal });
  await client.query("commit");

  const { sql } = openDatabase({ url, poolSize: 1, log: createLog("silent"), onEvents() {} });
  await migrate(sql, new URL("../../subgraphs/carts/service/migrations/", import.meta.url));
  await sql.destroy();
  const applied = await client.query("select name from migrations");
  const inbox = await client.query("select from inbox where handled_at > now() - interval '1 day'");
  await client.end();
  expect(applied.rows).toContainEqual({ name: "0002-replays" });
  // An inbox record as old as the backup would be pruned, and its event handled a second time.
  expect(inbox.rowCount).toBe(1);
});
