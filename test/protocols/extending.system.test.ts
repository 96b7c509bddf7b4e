import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { InventoryService } from "#proto/inventory/v1/inventory_pb";
import { commerce } from "#test/commerce";
import { buildTimeoutMs, go } from "#test/go";
import { graphqlClient, userErrors } from "#test/graphql";
import { launchShop, type Shop } from "#test/launcher";
import { skipsPython } from "#test/python";
import { readExtraSubgraphs } from "../../gateway/settings.js";
import { createCertificates } from "./certificates.js";
import { federationLink, serveGrpcOnly, serveSubgraph } from "./servers.js";
import { bufCurl, curl } from "./tools.js";

const product = 'type Product @key(fields: "id")';

/** Each is a name, its schema, and what the log must say of it. */
const unfit = [
  ["clashing", `${product} { id: ID! title: Int }`, "Product.title"],
  ["taking", `${product} { id: ID! title: String! @override(from: "catalog") }`, "uses @override"],
  ["hiding", `${product} { id: ID! @inaccessible seen: Int }`, "Product.id was removed"],
  ["garbled", "type {", "Syntax Error"],
];

async function serveOwnInventory() {
  const reserved = [];
  const running = await serveGrpcOnly((router) =>
    router.service(InventoryService, {
      batchGetStock: ({ variantIds }) => ({
        stocks: variantIds.map((variantId) => ({
          variantId,
          tracked: true,
          available: 7,
          inStock: true,
        })),
      }),
      reserveStock({ orderId }) {
        reserved.push(orderId);
        return {};
      },
      commitReservation: () => ({}),
    }),
  );
  return { ...running, reserved };
}

describe.each([
  {
    layout: "compact",
    protocol: "connect",
    backends: [go && "reviews", !skipsPython && "recommendations"],
  },
  { layout: "split", protocol: "grpc", backends: [] },
])("an extended shop under mutual TLS, in the $layout layout", ({ layout, protocol, backends }) => {
  let [certificates, folder, inventory, notes, absent] = [];
  let shop: Shop;
  let gateway: ReturnType<typeof graphqlClient>;
  let store: ReturnType<typeof commerce>;
  let item: { id: string; productId: string; title: string };

  function schemaFile(name: string, sdl: string) {
    writeFileSync(join(folder, name), `${federationLink} ${sdl}`);
    return [`STOA_${name.toUpperCase()}_SCHEMA_FILE`, join(folder, name)];
  }

  beforeAll(async () => {
    certificates = createCertificates();
    folder = mkdtempSync(join(tmpdir(), "stoa-schemas-"));
    inventory = await serveOwnInventory();
    notes = await serveSubgraph(`${product} { id: ID! note: String }`, {
      Product: {
        note: ({ id }, _arguments, { authorization, url, ...headers }) =>
          JSON.stringify({ id, authorization, url, voucher: headers["x-stoa-client"] }),
      },
    });
    absent = await serveSubgraph("type Query { unused: Int }");
    absent.server.removeAllListeners("request").on("request", ({ socket }) => socket.destroy());
    const down = ["unknown", "asleep", ...unfit.map(([name]) => name)];
    const extras = [...down.map((name) => `${name}=${absent.url}`), `notes=${notes.url}/graph?v=1`];
    shop = await launchShop({
      split: layout === "split",
      empty: true,
      environment: {
        ...certificates.mutual,
        ...Object.fromEntries([
          ...unfit.map(([name, sdl]) => schemaFile(name, sdl)),
          schemaFile("asleep", `${product} { id: ID! dream: String }`),
        ]),
        STOA_EXTRA_SUBGRAPHS: extras.join(","),
        STOA_RPC_PROTOCOL: protocol,
        STOA_INVENTORY_RPC_URL: inventory.url,
        STOA_INVENTORY_RPC_PROTOCOL: "grpc",
      },
      backends: backends.filter(Boolean),
    });
    gateway = graphqlClient((await shop.component("gateway")).url);
    store = commerce({ ...gateway, staffToken: shop.staffToken });
    await store.openForBusiness();
    item = await store.variant();
  });

  afterAll(async () => {
    await shop?.stop();
    for (const server of [inventory, notes, absent]) {
      server?.stop();
    }
    certificates.dispose();
    rmSync(folder, { recursive: true });
  });

  const ofProduct = (selection: string, token?: string) =>
    gateway.graphql(`{ product(id: "${item.productId}") { ${selection} } }`, {}, token);

  test("an extra subgraph adds a field, and is given the caller's token", async () => {
    const { data } = await ofProduct("note", shop.staffToken);
    expect(JSON.parse(data.product.note)).toEqual({
      id: item.productId,
      authorization: `Bearer ${shop.staffToken}`,
      url: "/graph?v=1",
    });
  });

  test("one that is down has null fields, if its schema is in a file", async () => {
    expect(await ofProduct("title dream")).toMatchObject({
      data: { product: { title: item.title, dream: null } },
      errors: [{ path: ["product", "dream"], extensions: { code: "UNAVAILABLE" } }],
    });
  });

  test.each([...unfit, ["unknown", "", "STOA_UNKNOWN_SCHEMA_FILE"]])(
    "the %s one is left out, with the reason",
    (name, _sdl, reason) => {
      const lines = shop.output().split("\n");
      expect(lines.find((line) => line.includes(`"subgraph":"${name}"`))).toContain(reason);
    },
  );

  test("the subgraph and checkout both use the user's own inventory", async () => {
    const { data } = await ofProduct("variants { stock { available } }");
    expect(data.product.variants).toEqual([{ stock: { available: 7 } }]);
    const order = await store.buy([[item, 1]]);
    expect(inventory.reserved).toContain(order.id);
    expect(await shop.component("inventory")).toMatchObject({ state: "up", rpcUrl: inventory.url });
  });

  test("curl and buf curl need a client certificate", async () => {
    const { STOA_TLS_CA_FILE, STOA_TLS_CLIENT_CERT_FILE, STOA_TLS_CLIENT_KEY_FILE } =
      certificates.mutual;
    const trust = ["--cacert", STOA_TLS_CA_FILE];
    const identity = ["--cert", STOA_TLS_CLIENT_CERT_FILE, "--key", STOA_TLS_CLIENT_KEY_FILE];
    const { rpcUrl } = await shop.component("catalog");
    const url = `${rpcUrl}/stoa.catalog.v1.CatalogService/ListProducts`;
    const post = [url, "-H", "content-type: application/json", "-d", "{}"];
    expect(await curl(...post, ...trust, ...identity)).toContain(item.title);
    expect(await bufCurl(url, "--protocol", "grpc", ...trust, ...identity)).toContain(item.title);
    await expect(curl(...post, ...trust)).rejects.toThrow("curl ended with");
  });

  test.runIf(backends.includes("reviews"))(
    "Go is called, and calls the catalog",
    async () => {
      const state = async () => (await shop.component("reviews")).state;
      await expect.poll(state, { timeout: buildTimeoutMs }).toBe("up");
      const { token } = await store.customer();
      const mutation = `mutation ($input: ReviewInput!) {
        writeReview(input: $input) { review { rating } ${userErrors} }
      }`;
      const input = { productId: item.productId, rating: 5 };
      expect((await gateway.mutate(mutation, { input }, token)).review).toEqual({ rating: 5 });
    },
    buildTimeoutMs,
  );

  test.runIf(backends.includes("recommendations"))(
    "Python is called",
    async () => {
      await expect
        .poll(() => gateway.graphql("{ bestSellers { title } }"), { timeout: buildTimeoutMs })
        .toEqual({ data: { bestSellers: [{ title: item.title }] } });
    },
    buildTimeoutMs,
  );

  test("the shop is not ready while the user's inventory is away", async () => {
    inventory.stop();
    expect((await shop.component("inventory")).state).toBe("down");
    expect((await shop.status()).ready).toBe(false);
  });
});

test.each([
  "http://127.0.0.1:5000",
  "notes=127.0.0.1:5000",
  "Notes=http://127.0.0.1:5000",
  "notes=http://me:secret@127.0.0.1:5000",
  "notes=http://127.0.0.1:5000,notes=http://127.0.0.1:5001",
  "catalog=http://127.0.0.1:5000",
])("%s is refused as a list of extra subgraphs", (STOA_EXTRA_SUBGRAPHS) => {
  const read = () => readExtraSubgraphs({ STOA_EXTRA_SUBGRAPHS }, (name) => name === "catalog");
  expect(read).toThrow(/^STOA_EXTRA_SUBGRAPHS /);
});
