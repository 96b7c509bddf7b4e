import { afterAll, beforeAll, expect } from "vitest";
import { type Commerce, commerce } from "#test/commerce";
import { buildTimeoutMs, go } from "#test/go";
import { type GraphqlClient, graphqlClient } from "#test/graphql";
import { launchShop, type Shop } from "#test/launcher";
import { type Collector, startCollector } from "#test/otlp";
import { skipsPython } from "#test/python";

export interface ObservedShop {
  shop: Shop;
  gateway: GraphqlClient;
  store: Commerce;
  collector: Collector;
  isSplit: boolean;
}

export const backends = [go ? ["reviews"] : [], skipsPython ? [] : ["recommendations"]].flat();

/** One traced shop for all the tests of a file. Its fields are there once they run. */
export function useObservedShop({ isSplit }: { isSplit: boolean }): ObservedShop {
  const observed = { isSplit };
  beforeAll(async () => {
    observed.collector = await startCollector();
    const environment = { ...observed.collector.environment, STOA_STUCK_AFTER_SECONDS: "0" };
    const shop = await launchShop({ empty: true, split: isSplit, backends, environment });
    observed.shop = shop;
    for (const name of backends) {
      expect(await shop.stoa("start", name)).toMatchObject({ code: 0 });
    }
    observed.gateway = graphqlClient((await shop.component("gateway")).url);
    observed.store = commerce({ ...observed.gateway, staffToken: shop.staffToken });
    await observed.store.openForBusiness();
  }, buildTimeoutMs);

  afterAll(async () => {
    await observed.shop?.stop();
    await observed.collector?.dispose();
  });
  return observed;
}
