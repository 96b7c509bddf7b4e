import { availableParallelism, cpus, loadavg, totalmem } from "node:os";
import type { Figures, Freshness, MessageSize, Soak, Subscriptions } from "../figures.js";
import type { Run } from "../run.js";
import { historyOf } from "../stoa/load-shop.js";
import { figure, markdownTable } from "./markdown.js";
import { costTable, speedTable } from "./rates.js";
import { type Target, targetsOf } from "./targets.js";

export type Report = ReturnType<typeof createReport>;

/** Call it before the run, while the load average is still that of other programs. */
export function describeMachine() {
  return {
    processor: cpus()[0]?.model,
    cores: availableParallelism(),
    gigabytes: Math.round(totalmem() / 2 ** 30),
    node: process.versions.node,
    loadAverage: loadavg()[0],
  };
}

export function createReport(
  run: Run,
  outcome: { machine: ReturnType<typeof describeMachine>; figures: Figures; failures: string[] },
) {
  const { machine, figures, failures } = outcome;
  const { products, rounds, seconds, settings } = run;
  const asked = { products, ...historyOf(products), rounds, seconds, settings };
  const targets = targetsOf(figures);
  const ok = failures.length === 0 && targets.every(({ isMet }) => isMet !== false);
  return { ok, failures, machine, asked, ...figures, targets };
}

/** As Markdown. */
export function formatReport(report: Report): string {
  const { failures, rates, messages, freshness, subscriptions, soak, targets } = report;
  const firstOf = (work: string) => rates.findIndex((rate) => rate.work === work);
  const byWork = rates.toSorted((one, other) => firstOf(one.work) - firstOf(other.work));
  const sections = {
    FAILED: failures.map((failure) => `- ${failure}`).join("\n"),
    Targets: targets.length > 0 && targetTable(targets),
    Rates: rates.length > 0 && speedTable(byWork),
    "CPU for each request, and memory": rates.length > 0 && costTable(byWork),
    "Bytes for each call": messages && messageTable(messages),
    "How soon changes arrive": freshness && freshnessTable(freshness),
    "Open subscriptions": subscriptions && subscriptionTable(subscriptions),
    "Memory under load": soak && soakTable(soak),
  };
  const written = Object.entries(sections).flatMap(([heading, body]) =>
    body ? [`### ${heading}`, body] : [],
  );
  return [introduction(report), ...written].join("\n\n");
}

function introduction({ machine, asked }: Report): string {
  const { processor, cores, gigabytes, node, loadAverage } = machine;
  const { products, customers, orders, rounds, seconds } = asked;
  const settings = Object.entries(asked.settings).map((setting) => `\`${setting.join("=")}\``);
  return [
    `${processor}, ${cores} cores, ${gigabytes} GB, Node ${node}.`,
    `The load average at the start was ${figure(loadAverage)}.`,
    `${figure(products)} products, ${figure(customers)} customers and ${figure(orders)} orders.`,
    `Rounds: ${rounds} of ${seconds} s.`,
    ...(settings.length > 0 ? [`With ${settings.join(", ")}.`] : []),
  ].join("\n");
}

function targetTable(targets: readonly Target[]): string {
  const rows = targets.map(({ name, reach, measured, isMet }) => {
    const verdict = reach ? [reach, isMet ? "met" : "MISSED"] : [];
    return [name, figure(measured), ...verdict];
  });
  return markdownTable([["Figure", "Measured", "Target", "Result"], ...rows]);
}

function messageTable(messages: readonly MessageSize[]): string {
  const rows = messages.map((each) => [
    each.work,
    figure(each.binaryBytes),
    figure(each.jsonBytes),
  ]);
  return markdownTable([["Call", "Binary", "JSON"], ...rows]);
}

function freshnessTable({ address, order, peakPerSecond, loadPerSecond }: Freshness): string {
  const rows = Object.entries({ "Address to replica": address, "Order to subscriber": order }).map(
    ([name, { changes, p50Ms, p99Ms, p99FromRequestMs }]) => [
      name,
      ...[changes, p50Ms, p99Ms, p99FromRequestMs].map(figure),
    ],
  );
  const heading = ["Change", "Samples", "p50 ms", "p99 ms", "p99 ms from the request"];
  const load = `The load was ${figure(loadPerSecond)} a second, of a peak of ${figure(peakPerSecond)}.`;
  return `${load}\n\n${markdownTable([heading, ...rows])}`;
}

function subscriptionTable(open: Subscriptions): string {
  return figureTable({
    Subscriptions: open.count,
    "Resident KB each": open.residentKilobytesEach,
    "Heap and buffer KB each": open.heapKilobytesEach,
    "CPU ms a second while they idle": open.idleCpuMsPerSecond,
    "CPU ms to ship an order, without them": open.cpuMsPerChangeAlone,
    "CPU ms to ship an order, among them": open.cpuMsPerChangeAmongOthers,
  });
}

function soakTable({ seconds, perSecond, peakMegabytes, megabytesByFifth }: Soak): string {
  const fifths = megabytesByFifth.map((megabytes, index) => [
    `MB in fifth ${index + 1}`,
    megabytes,
  ]);
  return figureTable({
    Seconds: seconds,
    "Requests a second": perSecond,
    ...Object.fromEntries(fifths),
    "Peak MB": peakMegabytes,
  });
}

function figureTable(figures: Record<string, number>): string {
  const rows = Object.entries(figures).map(([name, value]) => [name, figure(value)]);
  return markdownTable([["Figure", "Measured"], ...rows]);
}
