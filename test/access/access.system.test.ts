import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { behindProxy } from "#test/clients";
import { type Shop, startShop } from "#test/shop";
import { toolchains } from "../../cli/backends/toolchains.js";
import { workplaceOf } from "../../cli/backends/workplace.js";
import { domains } from "../../subgraphs/registry.js";
import { readRows } from "./table.js";
import { tryRow } from "./try-row.js";
import { createWorld, type World } from "./world.js";

const runnable = await Promise.all(domains.map(canRun));
const running = domains.filter((_domain, index) => runnable[index]).map(({ name }) => name);

let shop: Shop;
let world: World;

beforeAll(async () => {
  // Webhooks go to the shop's own health check.
  const environment = { ...behindProxy, STOA_WEBHOOK_ALLOW_PRIVATE: "true" };
  shop = await startShop({ components: running, environment });
  world = await createWorld(shop);
}, 900_000);
afterAll(() => shop.dispose());

for (const domain of [...domains.map(({ name }) => name), "gateway"]) {
  describe.runIf([...running, "gateway"].includes(domain))(domain, () => {
    for (const row of readRows(domain)) {
      it(`${row.kind} ${row.operation}`, async () => {
        expect(await tryRow({ shop, world, domain }, row)).toEqual([]);
      });
    }
  });
}

/** A backend whose toolchain is missing is skipped, except in CI, where that must fail. */
async function canRun({ name, backend }): Promise<boolean> {
  if (!backend || process.env.CI) {
    return true;
  }
  return toolchains[backend].check(workplaceOf(name, {})).then(
    () => true,
    () => false,
  );
}
