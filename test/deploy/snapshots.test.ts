import { randomBytes } from "node:crypto";
import { setTimeout as delay } from "node:timers/promises";
import { expect, inject, onTestFinished, test } from "vitest";
import { dropDatabases } from "#test/infrastructure";
import { connect } from "../../cli/backup/connection.js";
import { takeSnapshots } from "../../cli/backup/snapshots.js";
import { provisionDatabases } from "../../cli/postgres/provision.js";

const domains = ["first", "second", "third"];

test("no snapshot holds a write without the earlier ones in other databases", async () => {
  const prefix = `test_${randomBytes(6).toString("hex")}`;
  const adminUrl = inject("postgresAdminUrl");
  const urls = Object.values(await provisionDatabases({ adminUrl, domains, prefix, secret: "s" }));
  onTestFinished(() => dropDatabases(prefix, domains));
  const writers = await Promise.all(urls.map(connect));
  const readers = await Promise.all(urls.map(connect));
  for (const writer of writers) {
    await writer.query("create table counter as select 0 as count");
  }

  let isWriting = true;
  let laps = 0;
  async function countInTurn() {
    for (; isWriting; laps++) {
      for (const writer of writers) {
        await writer.query("update counter set count = count + 1");
      }
    }
  }
  const writing = countInTurn();

  // The last database is far away: a whole lap may pass before a statement reaches it.
  const distant = {
    async query(...request) {
      await delay(20);
      return readers[2].query(...request);
    },
  };
  const clients = [readers[0], readers[1], distant];
  const connections = clients.map((client, index) => ({ domain: domains[index], client }));
  for (let trial = 0; trial < 10; trial++) {
    await takeSnapshots(connections, new AbortController().signal);
    const lapsAtSnapshot = laps;
    await expect.poll(() => laps).toBeGreaterThan(lapsAtSnapshot + 1);
    const results = await Promise.all(readers.map((reader) => reader.query("table counter")));
    const counts = results.map(({ rows }) => rows[0].count);
    expect(counts).toEqual(counts.toSorted((left, right) => right - left));
    expect(counts[0] - counts[2]).toBeLessThanOrEqual(1);
    await Promise.all(readers.map((reader) => reader.query("rollback")));
  }
  isWriting = false;
  await writing;
  await Promise.all([...writers, ...readers].map((client) => client.end()));
});
