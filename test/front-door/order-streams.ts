import { componentSetting } from "#platform/config/settings";
import { startAll } from "#platform/runtime/dispose";
import { createLog } from "#platform/telemetry/log";
import { commerce } from "#test/commerce";
import { reservePorts } from "#test/ports";
import { startShop } from "#test/shop";
import { startComponents } from "../../cli/components.js";

const neighbours = [
  "catalog",
  "inventory",
  "carts",
  "pricing",
  "payments",
  "shipping",
  "customers",
];

/** A shop that sells one item, with orders behind real sockets. */
export async function startSellingShop() {
  const shop = await startShop({ components: neighbours, apart: ["orders"] });
  const store = commerce(shop);
  await store.openForBusiness();
  const item = await store.variant({ stock: 100_000 });
  return { shop, store, item };
}

/** Another gateway and another instance of orders, in one host or two, on the shop's data. */
export async function startSecondInstance(shop, groups: string[][], overrides = {}) {
  const { port, release } = await reservePorts();
  const addresses = neighbours.flatMap((name) => [
    [componentSetting(name, "URL"), shop.urlOf(name)],
    [componentSetting(name, "RPC_URL"), shop.urlOf(name, "rpc")],
  ]);
  const environment = {
    ...shop.environment,
    ...Object.fromEntries(addresses),
    ...overrides,
    STOA_PORT: String(port),
  };
  const dispose = await startAll(async (onDispose) => {
    onDispose(release);
    for (const names of groups) {
      onDispose(await startComponents({ names, environment, log: createLog("error") }));
    }
  });
  return { url: `http://127.0.0.1:${port}/graphql`, dispose };
}

export function isRising(versions: number[]): boolean {
  return versions.every((version, index) => version >= (versions[index - 1] ?? 0));
}
