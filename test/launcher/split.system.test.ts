// One shop in the split layout, on an external PostgreSQL and NATS, with a key of its own.
import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, inject, onTestFinished, test } from "vitest";
import { dropDatabases, type Infrastructure, startInfrastructure } from "#test/infrastructure";
import { launchShop, runStoa, type Shop, spawnStoa } from "#test/launcher";
import { components } from "../../cli/components.js";
import { familyOf, gatewayAnswers, query, survivorsOf } from "./observe.js";

const prefix = `split_${randomBytes(4).toString("hex")}`;
const domains = components.filter(({ isDomain }) => isDomain).map(({ name }) => name);
const essential = components.find((entry) => entry.isDomain && entry.essential).name;
let external: Infrastructure;
let shop: Shop;

beforeAll(async () => {
  external = await startInfrastructure([essential]);
  // Hosted servers give no superuser.
  const adminUrl = new URL(inject("postgresAdminUrl"));
  await query(adminUrl.href, `create role ${prefix} login createdb createrole password 'p@ss/'`);
  adminUrl.username = prefix;
  adminUrl.password = encodeURIComponent("p@ss/");
  shop = await launchShop({
    split: true,
    environment: {
      STOA_MODE: "production",
      STOA_DATABASE_URL: adminUrl.href,
      STOA_DATABASE_PREFIX: prefix,
      STOA_NATS_URL: external.environment.STOA_NATS_URL,
      STOA_SIGNING_KEY: external.environment.STOA_SIGNING_KEY,
    },
  });
});

afterAll(async () => {
  await shop?.stop();
  await external.dispose();
  await dropDatabases(prefix, domains);
  await query(inject("postgresAdminUrl"), `drop role ${prefix}`);
});

test("each component has a process, and no server of Stoa's own runs", async () => {
  const pids = (await shop.status()).components.flatMap(({ pid }) => pid ?? []);
  expect(new Set(pids).size).toBe(components.filter(({ backend }) => !backend).length);
  expect(await gatewayAnswers(shop.port)).toBe(true);
  for (const name of ["postgres", "nats"]) {
    expect(await shop.component(name)).toMatchObject({ state: "up", pid: null });
    expect(existsSync(join(shop.dataDir, name))).toBe(false);
    expect((await shop.stoa("stop", name)).stderr).toContain(`Stoa does not run ${name} here.`);
  }
});

test("each domain owns a database on the external server", async () => {
  const rows = await query(
    inject("postgresAdminUrl"),
    `select datname from pg_database
     where starts_with(datname, '${prefix}') and pg_get_userbyid(datdba) = datname`,
  );
  expect(rows.map(({ datname }) => datname).sort()).toEqual(
    domains.map((domain) => `${prefix}_${domain}`).sort(),
  );
});

test("production is not seeded", () => {
  expect(shop.output()).not.toMatch(/Seeding|Demo accounts/);
  expect(existsSync(join(shop.dataDir, "demo.json"))).toBe(false);
});

test("an external server that goes away shows as down", async () => {
  await external.stopNats();
  expect((await shop.component("nats")).state).toBe("down");
  await external.startNats();
  expect((await shop.component("nats")).state).toBe("up");
});

test("token refuses to sign with a stored key that the shop does not use", async () => {
  expect(await runStoa(["token", "--staff", "--data", shop.dataDir])).toEqual({
    code: 1,
    stdout: "",
    stderr: "stoa: This shop was started with STOA_SIGNING_KEY. Set it here too.\n",
  });
});

test("one domain stops and starts, and the others stay as they are", async () => {
  const others = async () =>
    (await shop.status()).components.filter(({ name }) => name !== essential);
  const before = await others();
  const { pid, rpcUrl } = await shop.component(essential);

  expect((await shop.stoa("stop", essential)).code).toBe(0);
  expect(survivorsOf([pid])).toEqual([]);
  expect((await shop.status()).ready).toBe(false);
  await expect(fetch(rpcUrl)).rejects.toThrow("fetch failed");

  expect((await shop.stoa("start", essential)).code).toBe(0);
  expect((await shop.status()).ready).toBe(true);
  await expect(fetch(rpcUrl)).resolves.toBeInstanceOf(Response);
  expect(await others()).toEqual(before);
});

test("stoa run needs the environment alone, and ends cleanly on SIGTERM", async () => {
  const { environment } = external;
  const { ports } = components.find(({ name }) => name === essential);
  const rpcUrl = `http://127.0.0.1:${Number(environment.STOA_PORT) + ports.rpc}`;
  const alone = spawnStoa(["run", essential], environment);
  onTestFinished(async () => void (await alone.stop()));
  await expect.poll(() => fetch(rpcUrl)).toBeInstanceOf(Response);
  expect((await alone.stop()).code).toBe(0);
});

test("kill -9 of the launcher leaves no component behind", async () => {
  const family = familyOf(shop.pid);
  process.kill(shop.pid, "SIGKILL");
  await expect.poll(() => survivorsOf(family)).toEqual([]);
});
