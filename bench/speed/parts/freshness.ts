import { setTimeout as pause } from "node:timers/promises";
import pg from "pg";
import { type Delays, type Freshness, sides } from "../figures.js";
import { drive, repeat } from "../load/drive.js";
import { warmUp } from "../load/measure.js";
import { pace } from "../load/pace.js";
import { buyers, mixedWork, type Work } from "../load/work.js";
import type { OnDispose, Run } from "../run.js";
import { percentile } from "../statistics.js";
import { type Customer, register, saveAddress } from "../stoa/customers.js";
import { type OpenShop, openShop } from "../stoa/open-shop.js";
import { placeWatchedOrders, readShippingTime, shipWatched } from "../stoa/watch-order.js";
import { untilIdle } from "../usage.js";

/** In milliseconds since the epoch. */
interface Change {
  sentAt: number;
  madeAt: number;
  seenAt: number;
}

const changesPerSecond = 20;
const warmUpChanges = 20;
const pollMs = 2;
const patienceMs = 60_000;

export async function measureFreshness(run: Run, onDispose: OnDispose) {
  const shop = await openShop(run, { name: sides.stoa }, onDispose);
  run.onProgress("Measuring how soon changes arrive.");
  const count = warmUpChanges + changesPerSecond * run.rounds * run.seconds;
  const customers = await registerMany(run, shop, count);
  const watchers = await placeWatchedOrders(run, { shop, count }, onDispose);
  const replica = new pg.Pool({ connectionString: shop.databaseUrlOf("orders"), max: 4 });
  onDispose(() => replica.end());
  const work = mixedWork(shop.works);
  const peakPerSecond = await measurePeak(run, shop, work);

  const schedule = { perSecond: changesPerSecond, signal: run.stopping };
  const load = { work, perSecond: peakPerSecond / 2, signal: run.stopping };
  const { result, loadPerSecond } = await shop.profile("Stoa freshness", () =>
    underLoad(load, async () => ({
      moves: await pace({ ...schedule, items: customers }, (each) => move(shop, replica, each)),
      shipments: await pace({ ...schedule, items: watchers }, (each) => shipWatched(shop, each)),
    })),
  );
  const shipments = [];
  for (const shipment of result.shipments) {
    shipments.push({ ...shipment, madeAt: await readShippingTime(shop, shipment.id) });
  }
  const delays = { address: delaysOf(result.moves), order: delaysOf(shipments) };
  return { freshness: { peakPerSecond, loadPerSecond, ...delays } satisfies Freshness };
}

async function registerMany(run: Run, { gateway }: OpenShop, count: number) {
  const customers: Customer[] = [];
  await repeat({ count, atOnce: buyers, signal: run.stopping }, async (number) => {
    customers.push(await register(gateway, `mover${number}@example.com`));
  });
  return customers;
}

async function measurePeak(run: Run, { processes }: OpenShop, work: Work): Promise<number> {
  await warmUp(run, work);
  await untilIdle(processes, run.stopping);
  const { latencies, seconds } = await drive(work, { seconds: run.seconds, signal: run.stopping });
  await untilIdle(processes, run.stopping);
  return latencies.length / seconds;
}

async function underLoad<Result>(
  { work, ...schedule }: { work: Work; perSecond: number; signal: AbortSignal },
  during: () => Promise<Result>,
) {
  let isOver = false;
  function* untilOver() {
    while (!isOver) {
      yield;
    }
  }
  const started = performance.now();
  const [performed, result] = await Promise.all([
    pace({ ...schedule, items: untilOver() }, work.perform),
    during().finally(() => {
      isOver = true;
    }),
  ]);
  return { result, loadPerSecond: (1000 * performed.length) / (performance.now() - started) };
}

/** Changes a customer's default address, and returns once the orders database holds it. */
async function move({ gateway }: OpenShop, replica: pg.Pool, customer: Customer): Promise<Change> {
  const line1 = "2 Second Street";
  const sentAt = Date.now();
  await saveAddress(gateway, { ...customer, line1 });
  while (Date.now() < sentAt + patienceMs) {
    const { rows } = await replica.query<{ at: Date }>({
      name: "moved",
      text: `
        select default_address_changed_at as at
        from customer_replicas
        where id = $1 and addresses -> 0 -> 'address' ->> 'line1' = $2
      `,
      values: [customer.id, line1],
    });
    if (rows[0]) {
      return { sentAt, madeAt: rows[0].at.getTime(), seenAt: Date.now() };
    }
    await pause(pollMs);
  }
  throw new Error(`Expected the replica to have a new address within ${patienceMs} ms.`);
}

function delaysOf(all: readonly Change[]): Delays {
  const changes = all.slice(warmUpChanges);
  const fromChange = changes.map(({ madeAt, seenAt }) => seenAt - madeAt);
  const fromRequest = changes.map(({ sentAt, seenAt }) => seenAt - sentAt);
  return {
    changes: changes.length,
    p50Ms: percentile(fromChange, 50),
    p99Ms: percentile(fromChange, 99),
    p99FromRequestMs: percentile(fromRequest, 99),
  };
}
