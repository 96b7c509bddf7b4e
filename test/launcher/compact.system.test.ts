// These tests follow one shop through its life, in order, since a start is costly.

import { createPublicKey } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { decodeJwt } from "jose";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { createAuthenticator } from "#platform/auth/tokens";
import { launchShop, projectRoot, type Shop, watch } from "#test/launcher";
import { reservePorts } from "#test/ports";
import { components, launcherPorts } from "../../cli/components.js";
import { secretsFile } from "../../cli/data/secrets.js";
import { adminUrlOf, childrenOf, familyOf, gatewayAnswers, query, survivorsOf } from "./observe.js";

let dataDir: string;
let ports: Awaited<ReturnType<typeof reservePorts>>;
let shop: Shop;

const launch = () => launchShop({ dataDir, port: ports.port });
const readNotes = () => query(adminUrlOf(shop), "select text from notes");

const readDemo = () => JSON.parse(fs.readFileSync(join(dataDir, "demo.json"), "utf8"));

/** Sends the requests of the curl commands that the shop printed. */
function runPrintedCommands() {
  const commands = [...shop.output().matchAll(/curl (\S+) -H '(.+): (.+)' -d '(.+)'/g)];
  return Promise.all(
    commands.map(async ([, url, header, value, body]) => {
      const headers = { [header]: value, connection: "close" };
      return (await fetch(url, { method: "POST", headers, body })).json();
    }),
  );
}

beforeAll(async () => {
  dataDir = fs.mkdtempSync(join(tmpdir(), "stoa test "));
  ports = await reservePorts();
  shop = await launch();
  await query(adminUrlOf(shop), "create table notes as select 'kept' as text");
});

afterAll(async () => {
  await shop?.stop();
  await ports.release();
  fs.rmSync(dataDir, { recursive: true, force: true });
});

test("status lists every component in one process, at the printed address", async () => {
  const { code, stdout } = await shop.stoa("status", "--json");
  const status = JSON.parse(stdout);
  const { pid } = await shop.component("gateway");
  const url = `http://127.0.0.1:${shop.port}/graphql`;
  expect(code).toBe(0);
  expect(status.ready).toBe(true);
  expect(status.components).toMatchObject([
    ...components.map(({ name, backend }) =>
      backend
        ? { name, state: "skipped", pid: null, language: backend }
        : { name, state: "up", pid, language: "typescript" },
    ),
    { name: "postgres", state: "up" },
    { name: "nats", state: "up" },
  ]);
  expect(status.components).toContainEqual(expect.objectContaining({ name: "gateway", url }));
  expect(shop.output()).toContain(url);
  expect(await gatewayAnswers(shop.port)).toBe(true);
  expect((await shop.stoa("status")).stdout).toMatch(new RegExp(`^gateway +up +${pid} +http`, "m"));
});

test("the first start seeds a demo, and prints its accounts and commands that work", async () => {
  expect(shop.output()).toContain("Seeding the demo shop");
  for (const { email, password } of [readDemo().customer, readDemo().staff]) {
    expect(shop.output()).toMatch(new RegExp(`${email} +${password}`));
  }
  const [fromGraph, fromService] = await runPrintedCommands();
  expect(fromGraph.data.products.nodes).toHaveLength(3);
  expect(fromService.products).toContainEqual(
    expect.objectContaining(fromGraph.data.products.nodes[0]),
  );
});

test("a second start on the same data is refused, and disturbs nothing", async () => {
  const before = await shop.status();
  const { code, stderr } = await shop.stoa("up", "--port", String(shop.port));
  expect(code).toBe(1);
  expect(stderr).toBe(
    `stoa: Stoa is already running on ${dataDir} (pid ${shop.pid}). ` +
      "Stop it, or choose another --data and --port.\n",
  );
  expect(await shop.status()).toEqual(before);
});

test("token prints a staff token alone, for an hour unless told otherwise", async () => {
  const { stdout, stderr } = await shop.stoa("token", "--staff");
  const authenticate = createAuthenticator([
    createPublicKey(secretsFile(dataDir).read().signingKey),
  ]);
  const minutesOf = (token: string) =>
    Math.round((decodeJwt(token).exp - decodeJwt(token).iat) / 60);
  expect(stdout).toMatch(/^[\w.-]+\n$/);
  expect(stderr).toBe("");
  expect(await authenticate(stdout.trim())).toMatchObject({ role: "staff", id: "operator" });
  expect(minutesOf(stdout)).toBe(60);
  expect(minutesOf((await shop.stoa("token", "--staff", "--ttl", "2d")).stdout)).toBe(2880);
});

test("secrets are private, and the control port wants one", async () => {
  const [claim] = fs.readdirSync(join(dataDir, "lock"));
  for (const file of ["secrets.json", "demo.json", "nats/nats.conf", `lock/${claim}`]) {
    expect(fs.statSync(join(dataDir, file)).mode & 0o777, file).toBe(0o600);
  }
  const control = `http://127.0.0.1:${shop.port + launcherPorts.control}`;
  expect((await fetch(`${control}/stop/nats`, { method: "POST" })).status).toBe(401);
  expect((await shop.component("nats")).state).toBe("up");
});

test("a component cannot be stopped alone, and an unknown name is refused", async () => {
  expect(await shop.stoa("stop", "gateway")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("stoa up --split"),
  });
  expect(await shop.stoa("start", "no/body")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('There is no component "no/body".'),
  });
});

test.for([
  { name: "nats", ready: true },
  { name: "postgres", ready: false },
])("while $name is stopped, ready is $ready", async ({ name, ready }) => {
  const { pid } = await shop.component(name);
  expect((await shop.stoa("stop", name)).code).toBe(0);
  expect(survivorsOf([pid])).toEqual([]);
  expect(await shop.component(name)).toMatchObject({ state: "stopped", pid: null });
  expect((await shop.status()).ready).toBe(ready);

  expect((await shop.stoa("start", name)).code).toBe(0);
  expect((await shop.component(name)).state).toBe("up");
  expect((await shop.status()).ready).toBe(true);
});

test.for(["gateway", "nats", "postgres"])("%s is restarted after a crash", async (name) => {
  const { pid } = await shop.component(name);
  process.kill(pid, "SIGKILL");
  await expect
    .poll(() => shop.component(name))
    .toSatisfy((now) => now.state === "up" && now.pid !== pid);
  expect(await gatewayAnswers(shop.port)).toBe(true);
  expect(await readNotes()).toEqual([{ text: "kept" }]);
});

test("a start after kill -9 stops what was left, and has the data and the keys", async () => {
  const answersBefore = await runPrintedCommands();
  const keysBefore = secretsFile(dataDir).read();
  const family = familyOf(shop.pid);
  const servers = (await shop.status()).components.map(({ pid }) => pid);
  // The shells that would stop the servers go first, so that the servers do stay behind.
  for (const pid of childrenOf(shop.pid).filter((child) => !servers.includes(child))) {
    process.kill(pid, "SIGKILL");
  }
  process.kill(shop.pid, "SIGKILL");
  await shop.stop();
  expect(await readNotes()).toEqual([{ text: "kept" }]);
  expect((await shop.stoa("status")).code).toBe(1);

  shop = await launch();
  expect(survivorsOf(family)).toEqual([]);
  expect(await readNotes()).toEqual([{ text: "kept" }]);
  expect(secretsFile(dataDir).read()).toEqual(keysBefore);
  expect((await runPrintedCommands())[0]).toEqual(answersBefore[0]);
  expect(shop.output()).not.toContain("Seeding");
  expect(shop.output()).toContain(readDemo().staff.password);
});

test("Ctrl-C leaves no process behind", async () => {
  const family = familyOf(shop.pid);
  process.kill(shop.pid, "SIGINT");
  await expect.poll(() => survivorsOf([shop.pid])).toEqual([]);
  expect(family.length).toBeGreaterThan(4);
  expect(survivorsOf(family)).toEqual([]);
  expect((await shop.stop()).code).toBe(0);
  expect(fs.readdirSync(join(dataDir, "lock"))).toEqual([]);
});

test("the shop ends when the npm that started it is killed", async () => {
  const flags = ["--data", dataDir, "--port", String(ports.port)];
  const npm = watch("npm", ["start", "--", ...flags], { cwd: projectRoot });
  onTestFinished(async () => void (await npm.stop()));
  await npm.ready();
  const family = familyOf(npm.process.pid);
  npm.process.kill("SIGKILL");
  await expect.poll(() => survivorsOf(family)).toEqual([]);
});
