import { startAll } from "#platform/runtime/dispose";
import type { Figures } from "./figures.js";
import { measureBffs } from "./parts/bff.js";
import { measureCached, measureStoa, measureTenfold } from "./parts/compact.js";
import { measureFreshness } from "./parts/freshness.js";
import { measureGateways } from "./parts/gateways.js";
import { measureRpc } from "./parts/rpc.js";
import { measureSoak } from "./parts/soak.js";
import { measureSubscriptions } from "./parts/subscriptions.js";
import { measureVendure } from "./parts/vendure.js";
import type { OnDispose, Run } from "./run.js";

export const partNames = [
  "stoa",
  "cached",
  "scale",
  "vendure",
  "gateways",
  "bff",
  "rpc",
  "freshness",
  "subscriptions",
  "soak",
] as const;

export type PartName = (typeof partNames)[number];

export const defaultParts = partNames.filter((name) => name !== "soak");

const parts: Record<PartName, (run: Run, onDispose: OnDispose) => Promise<Partial<Figures>>> = {
  stoa: measureStoa,
  cached: measureCached,
  scale: measureTenfold,
  vendure: measureVendure,
  gateways: measureGateways,
  bff: measureBffs,
  rpc: measureRpc,
  freshness: measureFreshness,
  subscriptions: measureSubscriptions,
  soak: measureSoak,
};

/** Gives `earlier` with what the part measured, once all that it started has stopped. */
export async function runPart(run: Run, name: PartName, earlier: Figures): Promise<Figures> {
  let measured: Partial<Figures> = {};
  const stop = await startAll(async (onDispose) => {
    measured = await parts[name](run, onDispose);
  });
  await stop();
  return { ...earlier, ...measured, rates: [...earlier.rates, ...(measured.rates ?? [])] };
}
