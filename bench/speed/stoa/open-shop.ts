import { readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { copyOfLoaded } from "../kept.js";
import type { Work } from "../load/work.js";
import type { OnDispose, Run, WorkName } from "../run.js";
import { createShelf } from "../shelf.js";
import { listingWork, productWork, readIndex } from "./browse.js";
import { checkoutWork } from "./checkout.js";
import { loadShop, soldFile } from "./load-shop.js";
import { type ShopOptions, startShop } from "./shop.js";

export type OpenShop = Awaited<ReturnType<typeof openShop>>;

/** Starts Stoa on a fresh copy of the loaded shop. */
export async function openShop(run: Run, options: ShopOptions, onDispose: OnDispose) {
  const load = (directory: string, onStop: OnDispose) => loadShop(run, directory, onStop);
  const dataDir = await copyOfLoaded(run, { name: `stoa-${run.products}`, load }, onDispose);
  const shop = await startShop(run, { ...options, dataDir }, onDispose);
  const sold = JSON.parse(readFileSync(join(dataDir, soldFile), "utf8"));
  const shelf = createShelf(run.products, z.record(z.string(), z.int()).parse(sold));
  const goods = { shelf, index: await readIndex(shop.gateway, shelf) };
  const works: Record<WorkName, Work> = {
    listing: listingWork(shop.gateway, goods),
    product: productWork(shop.gateway, goods),
    checkout: checkoutWork(shop.gateway, goods),
  };
  return { ...shop, ...goods, works };
}
