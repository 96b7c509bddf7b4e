import { describe, expect, it } from "vitest";
import { summarize } from "./load/measure.js";
import { median, percentile, spreadOf } from "./statistics.js";

describe("statistics", () => {
  it("takes a percentile by nearest rank, in numeric order", () => {
    const falling = Array.from({ length: 200 }, (_item, index) => 200 - index);
    expect([0, 50, 99, 100].map((percent) => percentile(falling, percent))).toEqual([
      1, 100, 198, 200,
    ]);
    expect(percentile([9, 100, 10], 99)).toBe(100);
  });

  it("takes the median of an even count between the middle two", () => {
    expect(median([100, 9, 10, 1])).toBe(9.5);
    expect(spreadOf([100, 9, 10])).toEqual({ median: 10, least: 9, most: 100 });
  });

  it("gives no figure without samples", () => {
    expect(() => median([])).toThrow("at least one sample");
    expect(() => percentile([], 99)).toThrow("at least one sample");
  });

  it("summarizes rounds by the median of each figure, with CPU for each request", () => {
    const round = (latencies, seconds, Node) => ({
      latencies,
      seconds,
      cpuMs: { Node, PostgreSQL: 8 },
      generatorCpuMs: 2,
      megabytes: { Node, PostgreSQL: 50 },
      catchUpSeconds: seconds / 2,
    });
    const rounds = [
      round([1, 2, 3, 9], 1, 40),
      round([5, 6, 7, 8], 2, 20),
      round([70, 80], 4, 100),
    ];
    expect(summarize(rounds)).toEqual({
      perSecond: { median: 2, least: 0.5, most: 4 },
      p50Ms: 6,
      p99Ms: 9,
      cpuMs: 12,
      cpuMsByGroup: { Node: 10, PostgreSQL: 2 },
      generatorCpuMs: 0.5,
      megabytes: 90,
      megabytesByGroup: { Node: 40, PostgreSQL: 50 },
      catchUpSeconds: 1,
    });
  });
});
