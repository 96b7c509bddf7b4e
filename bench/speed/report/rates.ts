import type { Rate } from "../load/measure.js";
import { groups } from "../usage.js";
import { figure, markdownTable } from "./markdown.js";

export function speedTable(rates: readonly Rate[]): string {
  const rows = rates.map(({ work, side, perSecond, p50Ms, p99Ms, catchUpSeconds }) => [
    work,
    side,
    figure(perSecond.median),
    `${figure(perSecond.least)} to ${figure(perSecond.most)}`,
    ...[p50Ms, p99Ms, catchUpSeconds || undefined].map(figure),
  ]);
  const heading = ["Work", "Side", "Per second", "Rounds", "p50 ms", "p99 ms", "Catch-up s"];
  return markdownTable([heading, ...rows]);
}

export function costTable(rates: readonly Rate[]): string {
  const present = groups.filter((group) => rates.some((rate) => group in rate.cpuMsByGroup));
  const rows = rates.map((rate) => {
    const { Gateway = 0, Node = 0 } = rate.megabytesByGroup;
    const cpu = [rate.cpuMs, ...present.map((group) => rate.cpuMsByGroup[group])];
    const figures = [...cpu, rate.generatorCpuMs, rate.megabytes, Gateway + Node];
    return [rate.work, rate.side, ...figures.map(figure)];
  });
  const heading = ["Work", "Side", "CPU ms", ...present, "Load generator", "MB", "MB in Node"];
  return markdownTable([heading, ...rows]);
}
