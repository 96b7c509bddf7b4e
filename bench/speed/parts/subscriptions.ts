import { setTimeout as pause } from "node:timers/promises";
import { z } from "zod";
import { createRandom } from "../../random.js";
import { type Subscriptions, sides } from "../figures.js";
import { repeat } from "../load/drive.js";
import { pace } from "../load/pace.js";
import type { OnDispose, Run } from "../run.js";
import { sum } from "../statistics.js";
import { askProbe } from "../stoa/ask-probe.js";
import { type OpenShop, openShop } from "../stoa/open-shop.js";
import { placeWatchedOrders, shipWatched, type Watcher, watchOrder } from "../stoa/watch-order.js";
import { cpuMsOf, untilIdle } from "../usage.js";

const changesPerSecond = 20;

const memoryUsage = z.object({ rss: z.number(), heapUsed: z.number(), external: z.number() });

export async function measureSubscriptions(run: Run, onDispose: OnDispose) {
  const shop = await openShop(run, { name: sides.stoa }, onDispose);
  const count = run.subscriptions;
  run.onProgress(`Measuring ${count} subscriptions.`);
  const oldOrders = await listOrders(shop);
  const changes = changesPerSecond * run.seconds;
  const watchers = await placeWatchedOrders(run, { shop, count: 3 * changes }, onDispose);
  const shipSome = () => measureChanges(run, shop, watchers.splice(0, changes));
  // The first is a warm-up.
  await shipSome();
  await untilIdle(shop.processes, run.stopping);
  const alone = await shipSome();

  const before = await memoryOf(run, shop);
  const others = await watchMany(run, { shop, oldOrders }, onDispose);
  const after = await memoryOf(run, shop);
  const countUpdates = () => sum(others.map((each) => each.countUpdates()));
  const updatesBefore = countUpdates();
  const amongOthers = await shop.profile("Stoa subscriptions", shipSome);
  const subscriptions: Subscriptions = {
    count,
    residentKilobytesEach: (after.resident - before.resident) / 1024 / count,
    heapKilobytesEach: (after.heap - before.heap) / 1024 / count,
    idleCpuMsPerSecond: amongOthers.idleCpuMsPerSecond,
    cpuMsPerChangeAlone: alone.cpuMsPerChange,
    cpuMsPerChangeAmongOthers: amongOthers.cpuMsPerChange,
    messagesToOthers: countUpdates() - updatesBefore,
  };
  return { subscriptions };
}

async function listOrders({ gateway, staffToken: token }: OpenShop): Promise<string[]> {
  const { orders } = await gateway.ask({
    query: "{ orders(first: 250) { nodes { id } } }",
    token,
    data: z.object({ orders: z.object({ nodes: z.array(z.object({ id: z.string() })) }) }),
  });
  return orders.nodes.map(({ id }) => id);
}

async function watchMany(
  run: Run,
  { shop, oldOrders }: { shop: OpenShop; oldOrders: string[] },
  onDispose: OnDispose,
): Promise<Watcher[]> {
  const random = createRandom(1);
  const watchers: Watcher[] = [];
  await repeat({ count: run.subscriptions, atOnce: 32, signal: run.stopping }, async () => {
    const order = { id: random.pick(oldOrders), token: shop.staffToken };
    const watcher = await watchOrder(shop.urlOf("gateway"), order);
    onDispose(watcher.close);
    watchers.push(watcher);
  });
  return watchers;
}

async function memoryOf(run: Run, { gatewayPid }: OpenShop) {
  const answer = await askProbe(run, gatewayPid, "collectGarbage");
  const { rss, heapUsed, external } = memoryUsage.parse(JSON.parse(answer));
  return { resident: rss, heap: heapUsed + external };
}

/** What the Node process spends anyway, as on keeping sockets alive, is no cost of a change. */
async function measureChanges(run: Run, shop: OpenShop, items: Watcher[]) {
  const signal = run.stopping;
  const idle = await spentOn(shop, () => pause(run.seconds * 1000, undefined, { signal }));
  const busy = await spentOn(shop, () =>
    pace({ items, perSecond: changesPerSecond, signal }, (each) => shipWatched(shop, each)),
  );
  const idleCpuMsPerSecond = idle.cpuMs / idle.seconds;
  const cpuMsPerChange = (busy.cpuMs - idleCpuMsPerSecond * busy.seconds) / items.length;
  return { idleCpuMsPerSecond, cpuMsPerChange };
}

async function spentOn({ processes }: OpenShop, task: () => Promise<unknown>) {
  const readCpuMs = () => cpuMsOf(processes).Node ?? 0;
  const before = readCpuMs();
  const started = performance.now();
  await task();
  return { cpuMs: readCpuMs() - before, seconds: (performance.now() - started) / 1000 };
}
