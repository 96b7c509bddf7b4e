import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type Commerce, commerce, times } from "#test/commerce";
import { buildTimeoutMs, go } from "#test/go";
import { type GraphqlClient, graphqlClient } from "#test/graphql";
import { launchShop, type Shop } from "#test/launcher";
import { skipsPython } from "#test/python";

// One shop's story, in order: it opens without Go or Python, and is started again with both.

const backends = ["reviews", "recommendations"];
const productPage = `query ($productId: ID!) {
  product(id: $productId) {
    title
    reviews { nodes { authorName verifiedPurchase } }
    recommendations(first: 1) { title }
  }
}`;

const folder = fs.mkdtempSync(join(tmpdir(), "stoa-test-"));
let shop: Shop;
let gateway: GraphqlClient;
let store: Commerce;
let [tent, pegs, lamp, earlyBuyer] = [];

async function open(environment = {}) {
  await shop?.stop();
  shop = await launchShop({ empty: true, dataDir: join(folder, "data"), backends, environment });
  gateway = graphqlClient((await shop.component("gateway")).url);
  store = commerce({ ...gateway, staffToken: shop.staffToken });
}

function pathWithoutToolchains(): string {
  const links = join(folder, "bin");
  fs.mkdirSync(links);
  const places = process.env.PATH.split(delimiter).filter((place) => fs.existsSync(place));
  const programs = new Map(
    places
      .reverse()
      .flatMap((place) => fs.readdirSync(place).map((name) => [name, join(place, name)])),
  );
  for (const [name, file] of programs) {
    if (!/^(go$|python)/.test(name)) {
      fs.symlinkSync(file, join(links, name));
    }
  }
  return links;
}

function states() {
  return Promise.all(backends.map(async (name) => (await shop.component(name)).state));
}

function buy({ token }, ...items) {
  const lines = items.map((item) => [item, 1]);
  return store.buy(lines, { token });
}

async function review({ token }, { productId }, authorName: string) {
  const input = { productId, rating: 5, authorName };
  const { userErrors } = await store.send("writeReview", "ReviewInput", input, "", token);
  expect(userErrors).toEqual([]);
}

function pageOf({ productId }) {
  return gateway.field(productPage, { productId });
}

async function expectPageWithoutBackends({ productId, title }) {
  const { data, errors } = await gateway.graphql(productPage, { productId });
  expect(data.product).toEqual({ title, reviews: null, recommendations: null });
  expect(errors.map(({ extensions }) => extensions.code)).toEqual(["UNAVAILABLE", "UNAVAILABLE"]);
}

beforeAll(async () => {
  // Under root, PostgreSQL may run as another user.
  fs.chmodSync(folder, 0o711);
  await open({ PATH: pathWithoutToolchains() });
  await store.openForBusiness();
  [tent, pegs, lamp] = await times(3, () => store.variant());
  earlyBuyer = await store.customer();
});

afterAll(async () => {
  await shop?.stop();
  fs.rmSync(folder, { recursive: true, force: true });
});

test("without Go or Python, a line says what each backend lacks, and the shop sells", async () => {
  await expect.poll(states).toEqual(["skipped", "skipped"]);
  await expect
    .poll(() =>
      shop
        .output()
        .match(/^.*\b(Go|Python)\b.*$/gm)
        ?.sort(),
    )
    .toEqual([
      expect.stringContaining("recommendations is skipped. Python was not found."),
      expect.stringContaining("reviews is skipped. Go was not found."),
    ]);
  expect((await buy(earlyBuyer, tent, pegs)).status).toBe("CONFIRMED");
  await expectPageWithoutBackends(tent);
});

describe.skipIf(!go || skipsPython)("with Go and Python", () => {
  beforeAll(async () => {
    await open();
    for (const name of backends) {
      expect(await shop.stoa("start", name)).toMatchObject({ code: 0 });
    }
  }, buildTimeoutMs);

  test("a purchase from before the backends ran verifies a review and is recommended", async () => {
    await review(earlyBuyer, tent, "Early");
    await expect
      .poll(() => pageOf(tent))
      .toEqual({
        title: tent.title,
        reviews: { nodes: [{ authorName: "Early", verifiedPurchase: true }] },
        recommendations: [{ title: pegs.title }],
      });
  });

  test("a new purchase changes what Go and Python answer in one query", async () => {
    const customer = await store.customer();
    await review(customer, lamp, "Later");
    await buy(earlyBuyer, tent);
    const pageWith = (verifiedPurchase: boolean, { title }) => ({
      title: lamp.title,
      reviews: { nodes: [{ authorName: "Later", verifiedPurchase }] },
      recommendations: [{ title }],
    });
    await expect.poll(() => pageOf(lamp)).toEqual(pageWith(false, tent));
    await buy(customer, lamp, pegs);
    await expect.poll(() => pageOf(lamp)).toEqual(pageWith(true, pegs));
  });

  test("with both stopped, pages and checkout work, and both catch up afterwards", async () => {
    const customer = await store.customer();
    const [stove, fuel] = await times(2, () => store.variant());
    await review(customer, stove, "Meanwhile");
    for (const name of backends) {
      await shop.stoa("stop", name);
    }
    expect(await states()).toEqual(["stopped", "stopped"]);
    await expectPageWithoutBackends(stove);
    expect((await buy(customer, stove, fuel)).status).toBe("CONFIRMED");

    for (const name of backends) {
      await shop.stoa("start", name);
    }
    await expect
      .poll(() => pageOf(stove))
      .toEqual({
        title: stove.title,
        reviews: { nodes: [{ authorName: "Meanwhile", verifiedPurchase: true }] },
        recommendations: [{ title: fuel.title }],
      });
  });

  test("with both killed, checkout works, and the launcher brings them back", async () => {
    const pids = await Promise.all(backends.map(async (name) => (await shop.component(name)).pid));
    for (const pid of pids) {
      process.kill(pid, "SIGKILL");
    }
    expect((await buy(earlyBuyer, pegs)).status).toBe("CONFIRMED");
    await expect.poll(() => pageOf(tent)).toMatchObject({ reviews: { nodes: [{}] } });
    expect(pids).not.toContain((await shop.component("recommendations")).pid);
  });
});
