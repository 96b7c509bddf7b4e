import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseEnv } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { commerce } from "#test/commerce";
import { buildTimeoutMs, go } from "#test/go";
import { graphqlClient, userErrors } from "#test/graphql";
import { runStoa } from "#test/launcher";
import { reservePorts } from "#test/ports";
import { skipsPython } from "#test/python";
import { query } from "../launcher/observe.js";
import { localCompose, services } from "./local-compose.js";

const skipped = [go ? [] : "reviews", skipsPython ? "recommendations" : []].flat();
const backends = ["reviews", "recommendations"]
  .filter((domain) => !skipped.includes(domain))
  .map((domain) => `${domain}-service`);
const typescript = Object.keys(services).filter((name) => services[name].command[0] === "run");
const folder = mkdtempSync(join(tmpdir(), "stoa-test-"));

let ports: Awaited<ReturnType<typeof reservePorts>>;
let compose: ReturnType<typeof localCompose>;
let dotenv: Record<string, string>;

async function succeed(name: string, command?: string[]): Promise<string> {
  const { code, stdout, stderr } = await compose.run(name, command);
  expect(code, stdout + stderr).toBe(0);
  return stdout.trim();
}

beforeAll(async () => {
  // Under root, PostgreSQL may run as another user.
  chmodSync(folder, 0o711);
  // Each process that is started listens for this one's exit.
  process.setMaxListeners(50);
  ports = await reservePorts();
  dotenv = {
    ...parseEnv((await runStoa(["secrets"])).stdout),
    STOA_MANUAL_PAYMENT_INSTRUCTIONS: "Pay the Example Bank.",
    STOA_SKIP: skipped.join(),
  };
  compose = localCompose({ folder, port: ports.port, dotenv });
  await compose.up(["postgres", "nats"]);
  await succeed("provision");
  await compose.up([...typescript, ...backends]);
}, buildTimeoutMs);

afterAll(async () => {
  await compose?.stop([...typescript, ...backends]);
  await compose?.stop();
  await ports.release();
  rmSync(folder, { recursive: true });
});

test("the compose file's services sell, in production mode, and pass stoa verify", async () => {
  const staffToken = await succeed("stoa", ["token", "--staff"]);
  const gateway = graphqlClient(`http://127.0.0.1:${ports.port}/graphql`);
  const shop = commerce({ ...gateway, staffToken });
  await shop.openForBusiness();
  const item = await shop.variant({ stock: 3 });
  const { token } = await shop.customer();
  const cartId = await shop.cart([[item, 1]], { token });
  const { order } = await shop.checkout(cartId, { token, payment: { provider: "manual" } });
  await gateway.mutate(
    `mutation ($id: ID!) { markPaymentReceived(orderId: $id, reference: "1") { ${userErrors} } }`,
    { id: order.id },
    staffToken,
  );
  await shop.until(order.id, ({ status }) => status === "CONFIRMED");
  expect(await shop.stockOf(item)).toMatchObject({ available: 2 });

  if (go) {
    const input = { productId: item.productId, rating: 5, title: "Good", authorName: "A buyer" };
    const written = await shop.send("writeReview", "ReviewInput", input, "", token);
    expect(written.userErrors).toEqual([]);
  }
  if (!skipsPython) {
    await expect
      .poll(() => gateway.field("{ bestSellers { id } }"))
      .toEqual([{ id: item.productId }]);
  }
  await succeed("stoa", ["verify", "--wait", "60"]);
});

test("the TypeScript health check passes, and fails once its service has stopped", async () => {
  expect(await compose.checkHealth("bff-web")).toMatchObject({ code: 0 });
  await compose.stop(["bff-web"]);
  expect(await compose.checkHealth("bff-web")).toMatchObject({ code: 1 });
});

test("NATS syncs every write", async () => {
  const { jetstream } = await (await fetch(`http://127.0.0.1:${ports.port + 48}/varz`)).json();
  expect(jetstream.config.sync_always).toBe(true);
});

test("a backup restores into new databases, which Go and Python start on", async () => {
  const file = join(folder, "shop.backup");
  const count = async (domain: string, table: string) => {
    const url = compose.environmentOf("stoa")[`STOA_${domain.toUpperCase()}_DATABASE_URL`];
    return (await query(url, `select from ${table}`)).length;
  };
  await succeed("stoa", ["backup", file]);
  await compose.stop([...typescript, ...backends]);
  const fresh = await runStoa(["secrets"], {
    STOA_DATABASE_URL: dotenv.STOA_DATABASE_URL,
    STOA_DATABASE_PREFIX: "restored",
  });
  const databases = Object.entries(parseEnv(fresh.stdout)).filter(([name]) =>
    /DATABASE|ROLE/.test(name),
  );
  Object.assign(dotenv, Object.fromEntries(databases));

  await succeed("provision");
  await succeed("stoa", ["restore", file]);
  await compose.up(backends);
  expect(await count("orders", "orders")).toBe(1);
  if (go) {
    expect(await count("reviews", "reviews")).toBe(1);
  }
  if (!skipsPython) {
    expect(await count("recommendations", "inbox")).toBeGreaterThan(0);
  }
});
