import { randomUUID } from "node:crypto";
import pg from "pg";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { type Commerce, commerce } from "#test/commerce";
import { graphqlClient } from "#test/graphql";
import { type Shop, startShop } from "#test/shop";
import { behindTheGateway, cellOf, prepareActions } from "./table.js";

// These shops share one PostgreSQL. Its row is tried on real processes, in frozen.system.test.ts.
const rows = behindTheGateway.rows.filter(([name]) => name !== "PostgreSQL");

let shop: Shop & Commerce;

beforeAll(async () => {
  const domains = rows.map(([name]) => name).filter((name) => name !== "NATS");
  const started = await startShop({
    apart: [...domains, "bff-mobile"],
    environment: { STOA_CATALOG_STALE_SECONDS: "3600", STOA_REQUEST_TIMEOUT_SECONDS: "600" },
  });
  shop = { ...started, ...commerce(started) };
  await shop.openForBusiness();
});
afterAll(() => shop?.dispose());

async function without<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
  await (name === "NATS" ? shop.stopNats() : shop.stop(name));
  try {
    return await work();
  } finally {
    await (name === "NATS" ? shop.startNats() : shop.start(name));
  }
}

describe("the manual's table", () => {
  it.each(rows)("holds with %s down", async (name, ...cells) => {
    const actions = await prepareActions(shop);
    const { columns } = behindTheGateway;
    const found = await without(name, () =>
      Promise.all(columns.map((column) => cellOf(actions[column]))),
    );
    expect(found).toEqual(cells);
  });
});

describe("stale answers", () => {
  const stale = { stale: { ageSeconds: expect.any(Number) } };
  const failed = { data: { variant: null }, errors: [{ extensions: { code: "UNAVAILABLE" } }] };

  it("serve shoppers what was public, marked, beside fresh fields of other domains", async () => {
    const item = await shop.variant({ stock: 1 });
    const { token } = await shop.customer();
    const query = `{ variant(id: "${item.id}") { product { title } stock { inStock } } }`;
    expect((await shop.graphql(query)).extensions).toBeUndefined();
    await shop.buy([[item, 1]]);
    const data = { variant: { product: { title: item.title }, stock: { inStock: false } } };
    await without("catalog", async () => {
      expect(await shop.graphql(query)).toEqual({ data, extensions: stale });
      expect(await shop.graphql(query, {}, token)).toEqual({ data, extensions: stale });
      expect(await shop.graphql(query, {}, shop.staffToken)).toMatchObject(failed);
    });
    expect(await shop.graphql(query)).toEqual({ data });
  });

  it("keep their mark through a BFF", async () => {
    const app = graphqlClient(shop.urlOf("bff-mobile"));
    const query = "{ feed { __typename } }";
    const { data } = await app.graphql(query);
    expect(await without("catalog", () => app.graphql(query))).toEqual({ data, extensions: stale });
  });

  it("never hold what was told to a caller with a token", async () => {
    const query = `{ variant(id: "${(await shop.variant()).id}") { title } }`;
    await shop.field(query, {}, shop.staffToken);
    expect(await without("catalog", () => shop.graphql(query))).toMatchObject(failed);
  });

  it("never feed a cart or a checkout", async () => {
    const cartId = await shop.cart([[await shop.variant(), 1]]);
    const query = `{ cart(id: "${cartId}") { lines { variant { title } } } }`;
    await shop.field(query);
    await shop.preview({ cartId });
    await without("catalog", async () => {
      expect((await shop.graphql(query)).data.cart.lines).toEqual([{ variant: null }]);
      await expect(shop.preview({ cartId })).rejects.toThrow("UNAVAILABLE");
      await expect(shop.checkout(cartId)).rejects.toThrow("UNAVAILABLE");
    });
  });
});

describe("SQL that waits for a lock", () => {
  async function whileLocked(domain: string, table: string, work: () => Promise<void>) {
    const client = new pg.Client(shop.environment[`STOA_${domain.toUpperCase()}_DATABASE_URL`]);
    await client.connect();
    await client.query(`begin; lock table ${table}`);
    await work().finally(() => client.end());
  }

  async function waiters(domain: string) {
    const text = `
      select pid from pg_stat_activity
      where datname = current_database() and wait_event_type = 'Lock'`;
    return (await shop.sql(domain, text)).map(({ pid }) => pid);
  }

  function post(query: string, { timeoutMs = 600_000, signal = undefined } = {}) {
    const headers = {
      "content-type": "application/json",
      "x-stoa-timeout-ms": String(timeoutMs),
      authorization: `Bearer ${shop.staffToken}`,
    };
    const body = JSON.stringify({ query });
    return fetch(shop.urlOf("gateway"), { method: "POST", headers, body, signal });
  }

  it("ends with a read's deadline, and from then on with its caller", async () => {
    const query = "{ taxRates { __typename } }";
    await whileLocked("pricing", "tax_rates", async () => {
      const answer = post(query, { timeoutMs: 4000 });
      await expect.poll(() => waiters("pricing")).toHaveLength(1);
      expect((await (await answer).json()).errors).toMatchObject([
        { path: ["taxRates"], extensions: { code: "UNAVAILABLE" } },
      ]);
      await expect.poll(() => waiters("pricing")).toEqual([]);

      const caller = new AbortController();
      post(query, { signal: caller.signal }).catch(() => {});
      await expect.poll(() => waiters("pricing")).toHaveLength(1);
      caller.abort();
      await expect.poll(() => waiters("pricing")).toEqual([]);
    });
    expect((await shop.graphql(query, {}, shop.staffToken)).errors).toBeUndefined();
    expect(shop.logs.filter(({ level }) => level >= 50)).toEqual([]);
  });

  it("goes on to commit, if it is a write's", async () => {
    const code = `CODE${randomUUID().slice(0, 8)}`.toUpperCase();
    const input = `{ code: "${code}", percentOff: "10" }`;
    await whileLocked("pricing", "discounts", async () => {
      const query = `mutation { createDiscount(input: ${input}) { __typename } }`;
      const { errors } = await (await post(query, { timeoutMs: 4000 })).json();
      expect(errors).toMatchObject([{ extensions: { code: "UNAVAILABLE" } }]);
    });
    await expect
      .poll(() => shop.sql("pricing", "select 1 from discounts where code = $1", [code]))
      .toHaveLength(1);
  });
});
