import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { type Commerce, commerce } from "#test/commerce";
import { type GraphqlClient, graphqlClient } from "#test/graphql";
import { sellingDomains } from "#test/mobile";
import { type Shop, startShop } from "#test/shop";
import type { Server } from "../../cli/processes/child.js";
import { startLoggedServer } from "../../cli/processes/logged-server.js";
import { hiveFolder, installHive } from "./install-hive.js";

const program = await installHive();

describe.skipIf(!program)("Hive Gateway, on the committed supergraph", () => {
  let shop: Shop;
  let server: Server;
  let hive: GraphqlClient;
  let store: Commerce;

  /** The subgraphs' addresses are all that differs from the committed file. */
  async function writeSupergraph(file: string) {
    const committed = new URL("../../gateway/supergraph.graphql", import.meta.url);
    const sdl = (await readFile(committed, "utf8")).replace(
      /@join__graph\(name: "([^"]+)", url: "[^"]*"\)/g,
      (_directive, name) => `@join__graph(name: "${name}", url: "${shop.urlOf(name)}")`,
    );
    await writeFile(file, sdl);
  }

  beforeAll(async () => {
    shop = await startShop({ components: sellingDomains });
    const cwd = shop.environment.STOA_DATA_DIR;
    await writeSupergraph(join(cwd, "supergraph.graphql"));
    // The web BFF does not run, so its port is free.
    const url = shop.urlOf("bff-web");
    const address = ["--host", "127.0.0.1", "--port", new URL(url).port];
    const configuration = ["--config-path", join(hiveFolder, "gateway.config.js")];
    server = await startLoggedServer({
      command: {
        file: process.execPath,
        args: [program, "supergraph", "supergraph.graphql", ...address, ...configuration],
        // It would report to whatever HIVE_, APOLLO_ or OTEL_ variables name.
        options: { cwd, env: {} },
      },
      stopSignal: "SIGTERM",
      logFile: join(cwd, "hive.log"),
      readyText: "Listening on",
    });
    await server.waitUntilReady();
    hive = graphqlClient(url);
    store = commerce({ ...hive, staffToken: shop.staffToken });
  });

  afterAll(async () => {
    await server?.stop();
    await shop?.dispose();
  });

  it("sells, and answers a query across subgraphs as Stoa's gateway does", async () => {
    await store.openForBusiness();
    const item = await store.variant({ price: "10.00", stock: 5 });
    const { token } = await store.customer();
    const { order } = await store.checkout(await store.cart([[item, 2]], { token }), { token });
    expect(order.totals.total).toEqual({ amount: "25.00", currency: "USD" });
    await expect
      .poll(() => store.order(order.id))
      .toMatchObject({
        status: "CONFIRMED",
        payment: { status: "CAPTURED" },
      });

    const query = `query ($orderId: ID!, $id: ID!) {
      order(id: $orderId) { number payment { captured { amount } } }
      variant(id: $id) { product { title } stock { available } }
    }`;
    const request = [query, { orderId: order.id, id: item.id }, shop.staffToken];
    const answer = await hive.graphql(...request);
    expect(answer.data.variant).toEqual({
      product: { title: item.title },
      stock: { available: 3 },
    });
    expect(answer).toEqual(await shop.graphql(...request));
  });

  it("leaves authorization with the services", async () => {
    const mutation = `mutation { setStock(variantId: "any", onHand: 1) { userErrors { code } } }`;
    const { errors } = await hive.graphql(mutation);
    expect(errors).toMatchObject([{ extensions: { code: "UNAUTHENTICATED" } }]);
  });
});
