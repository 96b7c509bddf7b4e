import { expect, test } from "vitest";
import { components } from "../../cli/components.js";
import { backends, type ObservedShop } from "./observed-shop.js";
import { readDeployFile, scrape, targets, total } from "./scrape.js";

const answered = "stoa_rpc_server_duration_seconds_count";

const methods = {
  catalog: "stoa.catalog.v1.CatalogService/DeleteProduct",
  reviews: "stoa.reviews.v1.ReviewsService/WriteReview",
  recommendations: "stoa.recommendations.v1.RecommendationsService/ListBestSellers",
};

export function testMetrics(observed: ObservedShop): void {
  const read = async (name: string, labels?: object) =>
    total(await scrape(observed.shop), name, labels);

  test.each(["catalog", ...backends])(
    "%s counts a refused RPC in the same series",
    async (name) => {
      const labels = {
        component: name,
        method: methods[name].split("/")[1],
        code: "unauthenticated",
      };
      const response = await fetch(
        `${(await observed.shop.component(name)).rpcUrl}/${methods[name]}`,
        {
          method: "POST",
          headers: { "content-type": "application/json", authorization: "Bearer expired" },
          body: "{}",
        },
      );
      expect(response.status).toBe(401);
      const samples = await scrape(observed.shop);
      expect(total(samples, answered, labels)).toBe(1);
      const bounds = samples
        .filter((sample) => total([sample], "stoa_rpc_server_duration_seconds_bucket", labels) >= 0)
        .map((sample) => Number(sample.labels.le.replace("+Inf", "Infinity")));
      expect(bounds).toEqual([
        0.001,
        0.005,
        0.01,
        0.025,
        0.05,
        0.1,
        0.25,
        0.5,
        1,
        2.5,
        5,
        10,
        1 / 0,
      ]);
    },
  );

  test("a query counts once at each hop, and never under the client's name for it", async () => {
    const operations = "stoa_graphql_server_duration_seconds_count";
    const hops = [
      [operations, { component: "gateway", kind: "query", code: "ok" }],
      [operations, { component: "catalog", kind: "query", code: "ok" }],
      [answered, { component: "catalog", method: "ListProducts", code: "ok" }],
    ];
    const before = await scrape(observed.shop);
    await observed.gateway.field("query MyOwnName { products { nodes { id } } }");
    const after = await scrape(observed.shop);
    const rises = hops.map((hop) => total(after, ...hop) - (total(before, ...hop) ?? 0));
    expect(rises).toEqual([1, 1, 1]);
    expect(after.filter(({ series }) => series.includes("MyOwnName"))).toEqual([]);
  });

  test("a subscription is counted while it is open", async () => {
    const { store, gateway, shop } = observed;
    const { id } = await store.buy([[await store.variant(), 1]]);
    const open = () => read("stoa_subscriptions_open", { component: "gateway" });
    await expect.poll(open).toBe(0);
    const query = "subscription ($id: ID!) { orderUpdated(id: $id) { id } }";
    const updates = gateway.subscribe(query, { id }, shop.staffToken);
    await updates.next();
    expect(await open()).toBe(1);
    await updates.close();
    await expect.poll(() => read("stoa_subscriptions_open")).toBe(0);
  });

  test("the public ports have no metrics", async () => {
    for (const offset of [0, 1, 2]) {
      const response = await fetch(`http://127.0.0.1:${observed.shop.port + offset}/metrics`);
      expect(await response.text()).not.toContain("stoa_");
    }
  });

  test("Prometheus scrapes every component, and each process speaks once", async () => {
    expect(new Set(targets.map(({ component }) => component))).toEqual(
      new Set(components.map(({ name }) => name)),
    );
    const open = (await scrape(observed.shop)).filter(({ name }) => name.endsWith("tions_open"));
    expect(open.map(({ labels }) => labels.component)).toContain("orders");
    expect(open.map(({ from }) => from)).toEqual(
      open.map(({ labels }) => (observed.isSplit ? labels.component : "gateway")),
    );
  });
}

/** Needs the split layout, where calls cross the network and neighbours can be stopped. */
export function testOutageMetrics(observed: ObservedShop): void {
  async function without(name: string, check: (read) => Promise<void>) {
    const { shop } = observed;
    await shop.stoa("stop", name);
    try {
      await check(async (...series) => total(await scrape(shop, { except: [name] }), ...series));
    } finally {
      await shop.stoa("start", name);
    }
  }

  test("a saga that cannot reach payments is stuck, and its calls fail, until that is back", async () => {
    const { store, shop } = observed;
    const order = await store.buy([[await store.variant(), 1]]);
    expect(total(await scrape(shop), "stoa_sagas_stuck")).toBe(0);
    await without("payments", async (read) => {
      await store.cancel(order.id);
      await expect.poll(() => read("stoa_sagas_stuck")).toBe(1);
      const failed = { target: "payments", code: "unavailable" };
      expect(await read("stoa_rpc_client_duration_seconds_count", failed)).toBeGreaterThan(0);
    });
    await expect.poll(async () => total(await scrape(shop), "stoa_sagas_stuck")).toBe(0);
  });

  test("a consumer that is down is seen to lag, until it has caught up", async () => {
    const { store, shop } = observed;
    const lagIn = (samples) =>
      samples
        .filter(({ name, from }) => name === "stoa_consumer_lag_events" && from === "orders")
        .filter(({ labels }) => labels.consumer.startsWith("loyalty-"))
        .map(({ value }) => value);
    const worstLag = async (except = []) => Math.max(...lagIn(await scrape(shop, { except })));
    await expect.poll(worstLag).toBe(0);
    await without("loyalty", async () => {
      await store.buy([[await store.variant(), 1]]);
      await expect.poll(() => worstLag(["loyalty"])).toBeGreaterThan(0);
    });
    await expect.poll(worstLag).toBe(0);
  });

  test("the outbox ages while NATS is away", async () => {
    const age = ["stoa_outbox_age_seconds", { component: "catalog" }];
    await without("nats", async (read) => {
      await observed.store.variant();
      await expect.poll(() => read(...age)).toBeGreaterThan(1);
    });
    await expect.poll(async () => total(await scrape(observed.shop), ...age)).toBe(0);
  });

  test("every metric and label that the alerts and the dashboard name is exposed", async () => {
    const rules = readDeployFile("prometheus/alerts.yml").groups.flatMap(({ rules }) => rules);
    const { panels } = readDeployFile("grafana/dashboards/stoa.json");
    const queries = [...rules, ...panels.flatMap((panel) => panel.targets)];
    const wanted = queries.flatMap(({ expr }) => {
      const groups = [...expr.matchAll(/by \((.*?)\)/g)].flatMap(([, list]) => list.split(", "));
      return [...expr.matchAll(/(stoa_\w+)(?:\{(.*?)\})?/g)].map(([, name, selector = ""]) => {
        const exact = [...selector.matchAll(/(\w+)="(.*?)"/g)].map(([, key, text]) => [key, text]);
        const keys = [...groups, ...(selector.match(/\w+(?==~)/g) ?? [])];
        return { name, labels: Object.fromEntries(exact), keys };
      });
    });
    const samples = await scrape(observed.shop);
    const isExposed = ({ name, labels, keys }) =>
      samples.some(
        (sample) =>
          total([sample], name, labels) !== undefined && keys.every((key) => key in sample.labels),
      );
    expect(wanted.length).toBeGreaterThan(panels.length);
    expect(wanted.filter((series) => !isExposed(series))).toEqual([]);
  });
}
