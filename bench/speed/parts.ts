import { startAll } from "#platform/runtime/dispose";
import type { Figures } from "./figures.js";
import { measureCached, measureStoa, measureTenfold } from "./parts/compact.js";
import { measureGateways } from "./parts/gateways.js";
import { measureVendure } from "./parts/vendure.js";
import type { OnDispose, Run } from "./run.js";

export const partNames = ["stoa", "cached", "vendure", "gateways", "scale"] as const;

export type PartName = (typeof partNames)[number];

const parts: Record<PartName, (run: Run, onDispose: OnDispose) => Promise<Partial<Figures>>> = {
  stoa: measureStoa,
  cached: measureCached,
  vendure: measureVendure,
  gateways: measureGateways,
  scale: measureTenfold,
};

/** Gives all that is measured so far, after each part. A part is stopped before the next starts. */
export async function* runParts(run: Run, names: readonly PartName[]): AsyncGenerator<Figures> {
  let figures: Figures = { rates: [] };
  for (const name of names) {
    const stop = await startAll(async (onDispose) => {
      const { rates = [], ...others } = await parts[name](run, onDispose);
      figures = { ...figures, ...others, rates: [...figures.rates, ...rates] };
    });
    await stop();
    yield figures;
  }
}
