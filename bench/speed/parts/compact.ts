import { peakKilobytesOf } from "../../import/usage.js";
import { type Figures, sides } from "../figures.js";
import { measure, type Rate } from "../load/measure.js";
import type { OnDispose, Run } from "../run.js";
import { type OpenShop, openShop } from "../stoa/open-shop.js";

export async function measureStoa(run: Run, onDispose: OnDispose): Promise<Figures> {
  const shop = await openShop(run, { name: sides.stoa }, onDispose);
  const rates = await measureWorks(run, shop);
  return { rates, peakMegabytes: peakKilobytesOf(shop.gatewayPid) / 1024 };
}

export async function measureCached(run: Run, onDispose: OnDispose): Promise<Figures> {
  const shop = await openShop(run, { name: sides.cached, hasCaches: true }, onDispose);
  return { rates: await measureWorks(run, shop) };
}

export async function measureTenfold(run: Run, onDispose: OnDispose): Promise<Figures> {
  const tenfold = { ...run, products: run.products * 10 };
  const shop = await openShop(tenfold, { name: sides.tenfold }, onDispose);
  return { rates: await measureWorks(run, shop) };
}

async function measureWorks(run: Run, shop: OpenShop): Promise<Rate[]> {
  const rates = [];
  for (const name of run.works) {
    rates.push(await measure(run, shop, name, shop.works[name]));
  }
  return rates;
}
