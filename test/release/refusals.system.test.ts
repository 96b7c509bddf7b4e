import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { runStoa } from "#test/launcher";
import { reservePorts } from "#test/ports";
import { query } from "../launcher/observe.js";
import { filesOf } from "./data-set.js";
import { restoreToTestServer } from "./open-data-set.js";

test("stoa up ends at a newer database in any language, before a domain has written", async () => {
  const { dataDir, environment } = await restoreToTestServer(filesOf("0.1.0").backup);
  const { STOA_DATABASE_URL: adminUrl, STOA_DATABASE_PREFIX: prefix } = environment;
  const sql = (domain: string, text: string) =>
    query(adminUrl.replace(/postgres$/, `${prefix}_${domain}`), text);
  const { port, release } = await reservePorts();
  onTestFinished(release);
  const sagas = await sql("orders", "select * from sagas order by id");

  // The first in the registry is the one that is named.
  for (const domain of ["recommendations", "reviews", "loyalty"]) {
    await sql(domain, "update migrations set name = '9999-later' where name like '0001-%'");
    const up = ["up", "--data", dataDir, "--port", String(port)];
    const { code, stderr } = await runStoa(up, { ...environment, STOA_SKIP: "" });
    expect(stderr).toMatch(new RegExp(`^stoa: .*_${domain} was written by a newer Stoa.*\\n$`));
    expect(code).toBe(1);
  }
  expect(await sql("orders", "select * from sagas order by id")).toEqual(sagas);
});

test("stoa run refuses the demo shop's directory in production", async () => {
  const dataDir = mkdtempSync(join(tmpdir(), "stoa-test-"));
  onTestFinished(() => rmSync(dataDir, { recursive: true }));
  writeFileSync(join(dataDir, "seed.json"), '{"state": "seeded"}');
  const run = ["run", "customers", "--data", dataDir];
  expect(await runStoa(run, { STOA_MODE: "production" })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("holds the demo shop"),
  });
});
