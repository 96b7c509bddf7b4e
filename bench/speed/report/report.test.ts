import { describe, expect, it } from "vitest";
import { sides } from "../figures.js";
import { summarize } from "../load/measure.js";
import { createReport, describeMachine, formatReport } from "./report.js";

const run = { products: 1000, rounds: 1, seconds: 1, settings: {} };

function rate(side, work, perSecond) {
  const latencies = Array(perSecond).fill(1);
  const used = { cpuMs: { Node: 1 }, generatorCpuMs: 1, megabytes: { Node: 1 }, catchUpSeconds: 0 };
  return { side, work, ...summarize([{ latencies, seconds: 1, ...used }]) };
}

function reportOf(figures, failures = []) {
  return createReport(run, {
    machine: describeMachine(),
    figures: { rates: [], ...figures },
    failures,
  });
}

describe("the report", () => {
  const peers = [rate(sides.vendure, "listing", 10), rate(sides.vendureSearch, "listing", 200)];

  it("holds a listing to both of Vendure's, and judges only the side without caches", () => {
    const ours = [rate(sides.stoa, "listing", 500), rate(sides.cached, "listing", 4000)];
    const report = reportOf({ rates: [...ours, ...peers] });
    expect(report.targets.map(({ measured, isMet }) => [measured, isMet])).toEqual([
      [50, true],
      [400, undefined],
      [2.5, false],
      [20, undefined],
    ]);
    expect(report.ok).toBe(false);
    expect(formatReport(report)).toMatch(
      /^\| listing, times Vendure's best +\| 2\.5 +\| 5 or more +\| MISSED \|$/m,
    );
  });

  it("judges nothing that lacks one of its sides", () => {
    expect(reportOf({ rates: peers })).toMatchObject({ ok: true, targets: [] });
  });

  it("does not take a tie for being ahead", () => {
    const rates = [rate(sides.split, "listing", 300), rate(sides.hive, "listing", 300)];
    expect(reportOf({ rates }).targets).toMatchObject([{ measured: 1, isMet: false }]);
  });

  it("calls memory flat only if it stops growing", () => {
    const isOk = (megabytesByFifth) =>
      reportOf({ soak: { peakMegabytes: 300, megabytesByFifth } }).ok;
    expect(isOk([150, 200, 204, 199, 203])).toBe(true);
    expect(isOk([190, 200, 210, 220, 230])).toBe(false);
  });

  it("fails, and says why, when a part did", () => {
    const report = reportOf({}, ["stoa: Expected a price."]);
    expect(report.ok).toBe(false);
    expect(formatReport(report)).toContain("### FAILED\n\n- stoa: Expected a price.");
  });
});
