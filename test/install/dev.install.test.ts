// One session of `npm run dev` in a copy of the checkout, in order.
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { commerce } from "#test/commerce";
import { buildTimeoutMs, go } from "#test/go";
import { type GraphqlClient, graphqlClient } from "#test/graphql";
import { projectRoot, type Watched, watch } from "#test/launcher";
import { reservePorts } from "#test/ports";
import { skipsPython } from "#test/python";
import { fetchStatus } from "../../cli/control/client.js";
import { signStaffToken } from "../../cli/staff-token.js";
import { adminUrlOf, familyOf, query, survivorsOf } from "../launcher/observe.js";
import { copySource } from "./folders.js";

const slow = { timeout: buildTimeoutMs };
const checkout = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "stoa test ")));
const dataDir = join(checkout, ".stoa");
let ports: Awaited<ReturnType<typeof reservePorts>>;
let dev: Watched;
let gateway: GraphqlClient;
let item: { productId: string; title: string };
let seen = 0;

/** Saves as many editors do, by putting a new file in the old one's place. */
function edit(file: string, change: (text: string) => string): void {
  const path = join(checkout, file);
  const draft = join(checkout, "draft");
  fs.writeFileSync(draft, change(fs.existsSync(path) ? fs.readFileSync(path, "utf8") : ""));
  seen = dev.output().length;
  fs.renameSync(draft, path);
}

/** Gives what has been printed since the last edit, once that holds the text. */
async function printed(text: string): Promise<string> {
  const since = () => dev.output().slice(seen);
  await expect.poll(since, { timeout: 300_000 }).toContain(text);
  return since();
}

async function gatewayPid(): Promise<number> {
  return (await fetchStatus(dataDir)).components.find(({ name }) => name === "gateway").pid;
}

function productWith(selection: string) {
  return gateway.field(`query ($id: ID!) { product(id: $id) { ${selection} } }`, {
    id: item.productId,
  });
}

beforeAll(async () => {
  // Under root, PostgreSQL may run as another user.
  fs.chmodSync(checkout, 0o711);
  ports = await reservePorts();
  copySource(checkout);
  fs.symlinkSync(join(projectRoot, "node_modules"), join(checkout, "node_modules"));
  const args = ["run", "dev", "--", "--empty", "--port", String(ports.port)];
  const env = { STOA_SKIP: undefined, npm_config_local_prefix: undefined };
  dev = watch("npm", args, { cwd: checkout, env, detached: true });
  await dev.ready();
  gateway = graphqlClient(`http://127.0.0.1:${ports.port}/graphql`);
  const staffToken = await signStaffToken({ dataDir, environment: {}, lifeSeconds: 3600 });
  item = await commerce({ ...gateway, staffToken }).variant();
}, slow.timeout);

afterAll(async () => {
  await dev?.stop();
  await ports.release();
  fs.rmSync(checkout, { recursive: true, force: true });
});

test("a change to the storefront is served, with no restart", slow, async () => {
  const pid = await gatewayPid();
  edit("storefront/shop/index.html", (text) => text.replace("<title>", "<title>Edited "));
  await printed("Built the storefront.");
  expect(await (await fetch(`http://127.0.0.1:${ports.port + 1}/`)).text()).toContain("Edited ");
  expect(await gatewayPid()).toBe(pid);
});

test("a syntax error is printed, and the shop runs on", slow, async () => {
  const pid = await gatewayPid();
  const file = "subgraphs/catalog/graph/resolvers.ts";
  edit(file, (text) => `${text}const = ;\n`);
  expect(await printed("Waiting for a change.")).toMatch(/catalog\/graph\/resolvers\.ts:\d+/);
  expect(await productWith("title")).toEqual({ title: item.title });
  expect(await gatewayPid()).toBe(pid);
});

test("a change to TypeScript restarts the shop, which keeps its data", slow, async () => {
  const file = "subgraphs/catalog/graph/resolvers.ts";
  edit(file, (text) => text.replace("const = ;", 'console.log("TypeScript was edited");'));
  const output = await printed("Reloaded.");
  expect(output).toContain("TypeScript was edited");
  expect(output).not.toContain("Stoa is ready.");
  expect(await productWith("title")).toEqual({ title: item.title });
});

test("a broken schema is printed, and a new field reaches the gateway", slow, async () => {
  const file = "subgraphs/catalog/graph/schema.graphql";
  edit(file, (text) => text.replace(/^type Product @.*\{$/m, "$&\n  edited:: String"));
  expect(await printed("Waiting for a change.")).toContain("Syntax Error");
  edit(file, (text) => text.replace("edited::", "edited:"));
  await printed("Reloaded.");
  expect(await productWith("edited")).toEqual({ edited: null });
});

test("a migration that fails is printed, and is applied once it is mended", slow, async () => {
  const file = "subgraphs/catalog/service/migrations/9999-edited.sql";
  edit(file, () => "create tabel edited (id integer);");
  expect(await printed("Waiting for a change.")).toContain("tabel");
  edit(file, (text) => text.replace("tabel", "table"));
  await printed("Reloaded.");
  const url = adminUrlOf({ dataDir, port: ports.port }).replace(/postgres$/, "stoa_catalog");
  expect(await query(url, "select id from edited")).toEqual([]);
});

test.skipIf(!go)("a change to Go is built and run", slow, async () => {
  const source = 'package main\n\nfunc init() { println("Go was edited") }\n';
  edit("subgraphs/reviews/service/edited.go", () => source);
  expect(await printed("Go was edited")).toContain("Restarting.");
});

test.skipIf(skipsPython)("a change to Python is run", slow, async () => {
  const line = 'print("Python was edited", flush=True)\n';
  edit("subgraphs/recommendations/service/__main__.py", (text) => line + text);
  expect(await printed("Python was edited")).toContain("Restarting.");
});

test("Ctrl-C leaves nothing running", async () => {
  await expect.poll(async () => (await fetchStatus(dataDir)).ready).toBe(true);
  const family = familyOf(dev.process.pid);
  expect(family.length).toBeGreaterThan(5);
  process.kill(-dev.process.pid, "SIGINT");
  await dev.ended;
  expect(survivorsOf(family)).toEqual([]);
});
