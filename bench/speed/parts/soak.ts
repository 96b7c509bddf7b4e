import { peakKilobytesOf } from "../../import/usage.js";
import { type Soak, sides } from "../figures.js";
import { drive } from "../load/drive.js";
import { mixedWork } from "../load/work.js";
import type { OnDispose, Run } from "../run.js";
import { median } from "../statistics.js";
import { openShop } from "../stoa/open-shop.js";
import { residentMegabytesOf } from "../usage.js";

const samplesInFifth = 24;

export async function measureSoak(run: Run, onDispose: OnDispose): Promise<{ soak: Soak }> {
  const shop = await openShop(run, { name: sides.stoa }, onDispose);
  const work = mixedWork(shop.works);
  const fifth = { seconds: run.soakSeconds / 5, signal: run.stopping };
  const megabytesByFifth: number[] = [];
  let requests = 0;
  let seconds = 0;
  while (megabytesByFifth.length < 5) {
    run.onProgress(`Measuring memory under load: part ${megabytesByFifth.length + 1} of 5.`);
    const samples: number[] = [];
    const sample = () => samples.push(residentMegabytesOf(shop.gatewayPid));
    const timer = setInterval(sample, (1000 * fifth.seconds) / samplesInFifth);
    const driven = await drive(work, fifth).finally(() => clearInterval(timer));
    requests += driven.latencies.length;
    seconds += driven.seconds;
    megabytesByFifth.push(median(samples));
  }
  const peakMegabytes = peakKilobytesOf(shop.gatewayPid) / 1024;
  return { soak: { seconds, perSecond: requests / seconds, peakMegabytes, megabytesByFifth } };
}
