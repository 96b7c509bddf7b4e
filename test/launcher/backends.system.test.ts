import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { buildTimeoutMs, go } from "#test/go";
import { graphqlClient } from "#test/graphql";
import { startInfrastructure } from "#test/infrastructure";
import { launchShop, type Shop, spawnStoa } from "#test/launcher";
import { ensureBuilt } from "../../cli/backends/build.js";
import { backendEnvironment } from "../../cli/backends/environment.js";
import { startBackendProcess } from "../../cli/backends/process.js";
import { toolchains } from "../../cli/backends/toolchains.js";
import { workplaceOf } from "../../cli/backends/workplace.js";
import { findComponent } from "../../cli/components.js";
import { readLaunchSettings } from "../../cli/supervisor/settings.js";
import { familyOf, survivorsOf } from "./observe.js";

const untilBuilt = { timeout: buildTimeoutMs };

async function listReviews(shop: Shop) {
  const { graphql } = graphqlClient((await shop.component("gateway")).url);
  return (await graphql("{ reviews { nodes { id } } }", {}, shop.staffToken)).data.reviews;
}

function scratchFolder(): string {
  const folder = fs.mkdtempSync(join(tmpdir(), "stoa-test-"));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  return folder;
}

test("a backend gets its port and its own database, and nothing to sign with", () => {
  const environment = backendEnvironment("reviews", {
    STOA_PORT: "5000",
    STOA_SIGNING_KEY: "secret",
    STOA_SESSION_SECRET: "secret",
    STOA_DATABASE_URL: "secret",
    STOA_ORDERS_DATABASE_URL: "secret",
    STOA_REVIEWS_DATABASE_URL: "its own",
  });
  expect(Object.values(environment)).not.toContain("secret");
  expect(environment).toMatchObject({
    STOA_REVIEWS_DATABASE_URL: "its own",
    STOA_REVIEWS_RPC_PORT: "5031",
    STOA_CATALOG_RPC_URL: "http://127.0.0.1:5013",
  });
});

test("STOA_SKIP takes optional domains only", () => {
  const { STOA_SKIP } = readLaunchSettings({ STOA_SKIP: "loyalty, reviews" });
  expect(STOA_SKIP).toEqual(["loyalty", "reviews"]);
  expect(() => readLaunchSettings({ STOA_SKIP: "orders" })).toThrow("STOA_SKIP is not valid.");
});

test("without a Go to use, one line says so and the shop is ready", async () => {
  const tools = scratchFolder();
  fs.writeFileSync(join(tools, "go"), "#!/bin/sh\nexit 127", { mode: 0o755 });
  const environment = { PATH: `${tools}:${process.env.PATH}` };
  const shop = await launchShop({ empty: true, backends: ["reviews"], environment });
  onTestFinished(async () => void (await shop.stop()));

  await expect.poll(() => shop.component("reviews")).toMatchObject({ state: "skipped", pid: null });
  expect(shop.output().match(/reviews is skipped\. Go was not found\./g)).toHaveLength(1);
  expect((await shop.status()).ready).toBe(true);
  expect(await listReviews(shop)).toBeNull();
  expect((await shop.stoa("start", "reviews")).stderr).toContain("Go was not found.");
});

test.skipIf(!go)("Go runs with its telemetry off, and leaves the user's settings alone", () => {
  const home = scratchFolder();
  const env = { ...go.env, HOME: home, XDG_CONFIG_HOME: home };
  expect(execFileSync("go", ["telemetry"], { env, encoding: "utf8" })).toBe("off\n");
  expect(fs.readdirSync(home)).toEqual([]);
});

test.skipIf(!go)(
  "stoa run serves a backend to a shop that has its address",
  untilBuilt,
  async () => {
    const { environment, dispose } = await startInfrastructure(["reviews"]);
    onTestFinished(dispose);
    const port = Number(environment.STOA_PORT) + findComponent("reviews").ports.rpc;
    const rpcUrl = `http://127.0.0.1:${port}`;
    const alone = spawnStoa(["run", "reviews"], environment);
    onTestFinished(async () => void (await alone.stop()));
    await expect.poll(async () => (await fetch(`${rpcUrl}/health`)).status, untilBuilt).toBe(200);

    const shop = await launchShop({
      empty: true,
      backends: ["reviews"],
      environment: { STOA_REVIEWS_RPC_URL: rpcUrl, STOA_SIGNING_KEY: environment.STOA_SIGNING_KEY },
    });
    onTestFinished(async () => void (await shop.stop()));
    expect(await shop.component("reviews")).toMatchObject({ state: "skipped", pid: null, rpcUrl });
    expect(await listReviews(shop)).toEqual({ nodes: [] });

    const family = familyOf(alone.process.pid);
    expect((await alone.stop()).code).toBe(0);
    expect(survivorsOf(family)).toEqual([]);
  },
);

test.skipIf(!go)("a backend ends when its stdin closes", untilBuilt, async () => {
  const { environment, dispose } = await startInfrastructure(["reviews"]);
  onTestFinished(dispose);
  const workplace = workplaceOf("reviews", environment);
  const command = await ensureBuilt({ name: "reviews", toolchain: toolchains.go, workplace });
  const backend = await startBackendProcess("reviews", command, environment);
  onTestFinished(backend.stop);
  await backend.waitUntilReady();
  backend.process.stdin.end();
  expect(await backend.ended).toBe("exit code 0");
});

describe.skipIf(!go).for(["compact", "split"])("in the %s layout", (layout) => {
  let shop: Shop;
  const reviews = () => shop.component("reviews");

  beforeAll(async () => {
    shop = await launchShop({ empty: true, split: layout === "split", backends: ["reviews"] });
  });

  afterAll(() => shop?.stop());

  test("a backend comes up as one component", untilBuilt, async () => {
    await expect.poll(async () => (await reviews()).state, untilBuilt).not.toBe("starting");
    const { state, pid, language, url, rpcUrl } = await reviews();
    expect({ state, language }).toEqual({ state: "up", language: "go" });
    expect(execFileSync("ps", ["-o", "args=", "-p", String(pid)]).toString()).toContain("backends");
    expect(await graphqlClient(url).field("{ __typename }")).toBe("Query");
    expect((await fetch(`${rpcUrl}/health`)).status).toBe(200);
    expect(await listReviews(shop)).toEqual({ nodes: [] });
  });

  test("it stops and starts, and the shop stays ready", async () => {
    const { pid } = await reviews();
    expect((await shop.stoa("stop", "reviews")).code).toBe(0);
    expect(survivorsOf([pid])).toEqual([]);
    expect(await reviews()).toMatchObject({ state: "stopped", pid: null });
    expect((await shop.status()).ready).toBe(true);
    expect(await listReviews(shop)).toBeNull();

    expect((await shop.stoa("start", "reviews")).code).toBe(0);
    await expect.poll(() => listReviews(shop)).toEqual({ nodes: [] });
  });

  test("it is restarted after a crash, and ends with a launcher that is killed", async () => {
    const { pid } = await reviews();
    process.kill(pid, "SIGKILL");
    await expect.poll(reviews).toSatisfy((now) => now.state === "up" && now.pid !== pid);

    const family = familyOf(shop.pid);
    process.kill(shop.pid, "SIGKILL");
    await expect.poll(() => survivorsOf(family)).toEqual([]);
  });
});
