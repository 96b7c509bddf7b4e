import { setTimeout as pause } from "node:timers/promises";
import { z } from "zod";
import { createRandom } from "../../random.js";
import { type Subscriptions, sides } from "../figures.js";
import { repeat } from "../load/drive.js";
import { buyers } from "../load/work.js";
import type { OnDispose, Run } from "../run.js";
import { sum } from "../statistics.js";
import { askProbe } from "../stoa/ask-probe.js";
import { type OpenShop, openShop } from "../stoa/open-shop.js";
import { placeWatchedOrders, shipWatched, type Watcher, watchOrder } from "../stoa/watch-order.js";
import { cpuMsOf, untilIdle } from "../usage.js";

const memoryUsage = z.object({ rss: z.number(), heapUsed: z.number(), external: z.number() });

export async function measureSubscriptions(run: Run, onDispose: OnDispose) {
  const shop = await openShop(run, { name: sides.stoa }, onDispose);
  const count = run.subscriptions;
  run.onProgress(`Measuring ${count} subscriptions.`);
  const oldOrders = await listOrders(shop);
  const changes = 40 * run.seconds;
  const watchers = await placeWatchedOrders(run, { shop, count: 3 * changes }, onDispose);
  const shipSome = () => measureChanges(run, shop, watchers.splice(0, changes));
  // The first is a warm-up.
  await shipSome();
  await untilIdle(shop.processes, run.stopping);
  const alone = await shipSome();
  await untilIdle(shop.processes, run.stopping);

  const before = await memoryOf(run, shop);
  const others = await watchMany(run, { shop, oldOrders }, onDispose);
  const after = await memoryOf(run, shop);
  const countUpdates = () => sum(others.map((each) => each.countUpdates()));
  const updatesBefore = countUpdates();
  const idleCpuMsPerSecond = await measureIdling(run, shop);
  const amongOthers = await shop.profile("Stoa subscriptions", shipSome);
  const subscriptions: Subscriptions = {
    count,
    residentKilobytesEach: (after.resident - before.resident) / 1024 / count,
    heapKilobytesEach: (after.heap - before.heap) / 1024 / count,
    idleCpuMsPerSecond,
    cpuMsPerChangeAlone: alone,
    cpuMsPerChangeAmongOthers: amongOthers,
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

/** Orders ship as fast as they can, so that keeping the sockets alive adds little to the figure. */
async function measureChanges(run: Run, shop: OpenShop, watchers: Watcher[]): Promise<number> {
  const lanes = Array.from({ length: buyers }, (_item, lane) =>
    watchers.filter((_watcher, index) => index % buyers === lane),
  );
  async function shipInTurn(lane: Watcher[]): Promise<void> {
    for (const watcher of lane) {
      run.stopping.throwIfAborted();
      await shipWatched(shop, watcher);
    }
  }
  return (await cpuMsDuring(shop, () => Promise.all(lanes.map(shipInTurn)))) / watchers.length;
}

async function measureIdling({ seconds, stopping: signal }: Run, shop: OpenShop): Promise<number> {
  return (await cpuMsDuring(shop, () => pause(seconds * 1000, undefined, { signal }))) / seconds;
}

async function cpuMsDuring({ processes }: OpenShop, task: () => Promise<unknown>): Promise<number> {
  const readCpuMs = () => cpuMsOf(processes).Node ?? 0;
  const before = readCpuMs();
  await task();
  return readCpuMs() - before;
}
