import { type Figures, sides } from "../figures.js";
import { measure } from "../load/measure.js";
import type { OnDispose, Run } from "../run.js";
import { openShop } from "../stoa/open-shop.js";
import type { ShopOptions } from "../stoa/shop.js";

export function measureStoa(run: Run, onDispose: OnDispose) {
  return measureWorks(run, { name: sides.stoa }, onDispose);
}

export function measureCached(run: Run, onDispose: OnDispose) {
  return measureWorks(run, { name: sides.cached, hasCaches: true }, onDispose);
}

export function measureTenfold(run: Run, onDispose: OnDispose) {
  return measureWorks({ ...run, products: run.products * 10 }, { name: sides.tenfold }, onDispose);
}

async function measureWorks(
  run: Run,
  options: ShopOptions,
  onDispose: OnDispose,
): Promise<Figures> {
  const shop = await openShop(run, options, onDispose);
  const rates = [];
  for (const name of run.works) {
    rates.push(await measure(run, shop, name, shop.works[name]));
  }
  return { rates };
}
