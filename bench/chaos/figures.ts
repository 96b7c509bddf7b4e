import { formatTable } from "../../cli/table.js";
import { groupBy, type Violation } from "./checks/violation.js";
import type { Fault } from "./faults/schedule.js";
import type { Told } from "./load/told.js";
import { isSold, type Stored } from "./stored.js";

export type Counts = Record<string, number>;

export interface Report {
  ok: boolean;
  seed: number;
  figures: Record<string, Counts>;
  violations: Violation[];
}

export interface Asked {
  checkouts: number;
  faults: number;
}

export function countFigures(run: { asked: Asked; told: Told; stored: Stored; landed: Fault[] }) {
  const { asked, told, stored, landed } = run;
  const answered = told.purchases.filter(({ orders, refusals }) => orders[0] ?? refusals[0]);
  const refused = answered.filter(({ orders }) => orders.length === 0);
  const commands = told.purchases.flatMap((purchase) => purchase.commands);
  const done = commands.filter(({ verdict }) => verdict === "done");
  const targetsOf = (kind: Fault["kind"]) =>
    tally(
      landed.filter((fault) => fault.kind === kind),
      ({ target }) => target,
    );
  return {
    checkouts: {
      asked: asked.checkouts,
      answered: new Set(answered.map(({ cartId }) => cartId)).size,
      paid: stored.orders.filter((order) => order.isPaid || isSold(order)).length,
    },
    refusals: tally(refused, ({ refusals }) => refusals[0] ?? ""),
    orders: tally(stored.orders, ({ status }) => status),
    charges: tally(stored.charges, ({ state }) => state),
    changes: { ...tally(done, ({ kind }) => kind), address: told.addressChanges },
    faults: { asked: asked.faults, landed: landed.length, ...tally(landed, ({ kind }) => kind) },
    kills: targetsOf("kill"),
    freezes: targetsOf("freeze"),
    cuts: targetsOf("cut"),
  };
}

/** A shop that sold nothing, or was never disturbed, would pass every other check. */
export function checkCoverage(figures: {
  checkouts: { asked: number; answered: number; paid: number };
  faults: { asked: number; landed: number };
}): Violation[] {
  const { checkouts, faults } = figures;
  const floors: [string, number, number][] = [
    ["checkouts were answered", checkouts.answered, checkouts.asked * 0.99],
    ["checkouts were paid for", checkouts.paid, checkouts.asked * 0.6],
    ["faults landed", faults.landed, faults.asked * 0.9],
  ];
  return floors
    .filter(([, count, least]) => count < least)
    .map(([what, count, least]) => ({
      rule: "enough-happened",
      detail: `${count} ${what}, and at least ${Math.ceil(least)} must be`,
    }));
}

export function formatReport({ ok, seed, figures, violations }: Report): string {
  const rows = Object.entries(figures).map(([name, counts]) => {
    const parts = Object.entries(counts).map(([what, count]) => `${what} ${count}`);
    return [name, parts.join(", ") || "none"];
  });
  return [
    ...formatTable([["seed", String(seed)], ...rows]),
    "",
    ...violations.map(({ rule, detail }) => `${rule}: ${detail}`),
    ok ? "No violation." : `Violations: ${violations.length}.`,
  ].join("\n");
}

function tally<Item>(items: Item[], keyOf: (item: Item) => string): Counts {
  const groups = [...groupBy(items, keyOf)].sort(([one], [other]) => one.localeCompare(other));
  return Object.fromEntries(groups.map(([key, group]) => [key, group.length]));
}
