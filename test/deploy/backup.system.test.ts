import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test, vi } from "vitest";
import { commerce, times } from "#test/commerce";
import { graphqlClient } from "#test/graphql";
import { dropDatabases } from "#test/infrastructure";
import { launchShop, runStoa } from "#test/launcher";
import { checkArchive, writeArchive } from "../../cli/backup/archive.js";
import { domains } from "../../subgraphs/registry.js";
import { adminUrlOf, query } from "../launcher/observe.js";

const folder = fs.mkdtempSync(join(tmpdir(), "stoa-test-"));
const original = join(folder, "original");
const file = join(folder, "selling.backup");
const patience = { timeout: 120_000 };
const title = "Tab\t, backslash \\. and \\N, 茶碗 🍵";

let shop: Awaited<ReturnType<typeof open>>;
let taken: Awaited<ReturnType<typeof backUpDuringCheckouts>>;

async function open(dataDir: string) {
  const launched = await launchShop({ dataDir, empty: true });
  const client = { ...graphqlClient(`http://127.0.0.1:${launched.port}/graphql`), ...launched };
  const sql = (domain: string, text: string) =>
    query(adminUrlOf(launched).replace(/postgres$/, `stoa_${domain}`), text);
  return { ...client, ...commerce(client), sql };
}

async function backUpDuringCheckouts() {
  await shop.openForBusiness();
  const item = await shop.variant({ stock: 100_000 });
  const buyer = await shop.customer();
  const guestOrder = await shop.buy([[item, 1]]);
  await shop.sql("catalog", `update products set title = $$${title}\n$$`);

  // Loyalty cannot take these orders' events, so the backup finds them published and unhandled.
  await shop.sql("loyalty", "alter table inbox add constraint jam check (false) not valid");
  const unhandled = await shop.buy([[item, 1]], { token: buyer.token });
  const waiting = "select from outbox where published_at is null";
  await vi.waitUntil(async () => (await shop.sql("orders", waiting)).length === 0, patience);

  const orders = [guestOrder, unhandled];
  let isSelling = true;
  const selling = times(4, async () => {
    while (isSelling) {
      orders.push(await shop.buy([[item, 1]]));
    }
  });
  await vi.waitUntil(() => orders.length > 6, patience);
  const before = orders.map(({ id }) => id);
  const outcome = await shop.stoa("backup", file);
  isSelling = false;
  await selling;
  return { outcome, item, buyer, guestOrder, before, staffToken: shop.staffToken };
}

beforeAll(async () => {
  // Under root, PostgreSQL may run as another user.
  fs.chmodSync(folder, 0o711);
  shop = await open(original);
  taken = await backUpDuringCheckouts().finally(shop.stop);
});

afterAll(async () => {
  await shop?.stop();
  fs.rmSync(folder, { recursive: true });
});

test("a backup is a file that only its owner can read", () => {
  expect(taken.outcome).toMatchObject({ code: 0, stderr: "" });
  expect(fs.statSync(file).mode & 0o777).toBe(0o600);
});

describe("a shop restored from a backup taken during checkouts", () => {
  beforeAll(async () => {
    const dataDir = join(folder, "restored");
    expect(await runStoa(["restore", file, "--data", dataDir])).toMatchObject({ code: 0 });
    shop = await open(dataDir);
  });
  afterAll(() => shop.stop());

  test("passes stoa verify", async () => {
    const { code, stdout } = await shop.stoa("verify", "--wait", "60");
    expect(code, stdout).toBe(0);
  });

  test("has every order that was accepted before the backup", async () => {
    const confirmed = await shop.sql("orders", "select id from orders where status = 'CONFIRMED'");
    expect(confirmed.map(({ id }) => id)).toEqual(expect.arrayContaining(taken.before));
  });

  test("accepts the old tokens of staff, customers and guests", async () => {
    const { guestOrder, buyer, staffToken } = taken;
    for (const token of [staffToken, guestOrder.orderToken]) {
      expect(await shop.order(guestOrder.id, "id", token)).toEqual({ id: guestOrder.id });
    }
    expect(await shop.field("{ me { email } }", {}, buyer.token)).toEqual({ email: buyer.email });
  });

  test("handles the events that were only in NATS", async () => {
    const accounts = () => shop.sql("loyalty", "select * from accounts");
    await expect.poll(async () => JSON.stringify(await accounts())).toContain(taken.buyer.id);
  });

  test("keeps text as it was", async () => {
    const products = await shop.sql("catalog", "select title from products");
    expect(products).toEqual([{ title: `${title}\n` }]);
  });

  test("keeps its triggers and foreign keys", async () => {
    await expect(shop.sql("orders", "delete from timeline")).rejects.toMatchObject({
      code: "P0001",
    });
    await expect(shop.sql("orders", "delete from orders")).rejects.toMatchObject({ code: "23503" });
  });

  test("sells on, under new order numbers", async () => {
    const { number } = await shop.buy([[taken.item, 1]]);
    const orders = await shop.sql("orders", "select from orders");
    expect(Number(number.replace(/\D/g, ""))).toBeGreaterThanOrEqual(1000 + orders.length);
  });
});

test("a stopped shop moves to an external server, which then refuses a second restore", async () => {
  const stopped = join(folder, "stopped.backup");
  const prefix = `test_${randomBytes(6).toString("hex")}`;
  const adminUrl = inject("postgresAdminUrl");
  const environment = { STOA_DATABASE_URL: adminUrl, STOA_DATABASE_PREFIX: prefix };
  const names = domains.map(({ name }) => name);
  onTestFinished(() => dropDatabases(prefix, names));
  const restoreInto = (name: string) =>
    runStoa(["restore", stopped, "--data", join(folder, name)], environment);

  expect(await runStoa(["backup", stopped, "--data", original])).toMatchObject({ code: 0 });
  expect(await restoreInto("external")).toMatchObject({ code: 0, stderr: "" });
  const url = adminUrl.replace(/postgres$/, `${prefix}_orders`);
  expect(await query(url, "select id from orders")).toContainEqual({ id: taken.guestOrder.id });
  expect(await restoreInto("again")).toMatchObject({
    code: 1,
    stderr: "stoa: The database of customers is not empty. Restore into new databases.\n",
  });
});

test("a restore that fails halfway says so in one line, and leaves nothing behind", async () => {
  const [hollow, dataDir] = [join(folder, "hollow.backup"), join(folder, "hollow")];
  const manifest = await checkArchive(file);
  await writeArchive(hollow, { manifest, tables: [], signal: new AbortController().signal });
  const { code, stderr } = await runStoa(["restore", hollow, "--data", dataDir]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^stoa: The restore failed.*\n$/)]);
  expect(fs.readdirSync(dataDir)).toEqual([]);
});

test("backup refuses a directory with no shop", async () => {
  const outcome = await runStoa(["backup", join(folder, "new"), "--data", join(folder, "none")]);
  expect(outcome).toMatchObject({ code: 1, stderr: expect.stringMatching(/no databases/) });
});
