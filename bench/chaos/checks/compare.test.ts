import { describe, expect, it } from "vitest";
import { checkCoverage } from "../figures.js";
import { compare } from "./compare.js";

/** Two units were bought with a code. One was refunded and one shipped. A second card was declined. */
function soundRun() {
  const lines = [{ variantId: "mug", quantity: 2 }];
  const one = [{ lineId: "line", quantity: 1, unshipped: 1 }];
  const bought = {
    key: "first",
    lines,
    isApproved: true,
    orders: [{ id: "sold", total: 2000 }],
    refusals: [],
    wasConfirmed: true,
    commands: [
      { kind: "refund", key: "refund", verdict: "done" },
      { kind: "ship", key: "ship", verdict: "done" },
      { kind: "cancel", key: "cancel", verdict: "refused" },
    ],
  };
  const declined = {
    key: "second",
    lines,
    isApproved: false,
    orders: [],
    refusals: ["PAYMENT_DECLINED"],
    wasConfirmed: false,
    commands: [],
  };
  const sold = {
    id: "sold",
    key: "first",
    status: "SHIPPED",
    isPaid: true,
    cart: { id: "cart" },
    lines: [{ id: "line", ...lines[0] }],
    totals: { total: 2000 },
    discount: { code: "ONCE" },
    parcels: [{ id: "parcel", request: { key: "ship" }, lines: one }],
    refunds: [{ request: { key: "refund" }, amount: 1000, lines: one }],
  };
  const failed = {
    ...sold,
    id: "failed",
    key: "second",
    status: "FAILED",
    isPaid: false,
    failure: [{ code: "PAYMENT_DECLINED" }],
    parcels: [],
    refunds: [],
  };
  const told = {
    variants: [{ id: "mug", stock: 1, isScarce: false }],
    codes: [{ code: "ONCE", limit: 1 }],
    customers: [{ id: "buyer", street: "New", unansweredStreets: [] }],
    purchases: [bought, declined],
    surprises: [],
  };
  const stored = {
    orders: [sold, failed],
    charges: [
      { orderId: "sold", state: "captured", amount: 2000, refunded: 1000 },
      { orderId: "failed", state: "declined", amount: 2000, refunded: 0 },
    ],
    levels: [{ variantId: "mug", onHand: 0, reserved: 0 }],
    discounts: [{ code: "ONCE", timesUsed: 1 }],
    shipments: [{ id: "parcel", orderId: "sold" }],
    accounts: [{ id: "buyer", street: "New" }],
    replicas: [{ id: "buyer", street: "New" }],
  };
  return { told, stored, bought, declined, sold, failed };
}

const set = Object.assign;

describe("comparing what was told with what is stored", () => {
  it("finds nothing in a sound run", () => {
    const { told, stored } = soundRun();
    expect(compare(told, stored)).toEqual([]);
  });

  it.each([
    ["accepted-is-kept", "is not stored", (run) => run.stored.orders.shift()],
    ["accepted-is-kept", "costs 2001", (run) => set(run.sold.totals, { total: 2001 })],
    ["accepted-is-kept", "has 3 of mug", (run) => set(run.sold.lines[0], { quantity: 3 })],
    ["accepted-is-kept", "was confirmed", (run) => set(run.sold, { status: "FAILED" })],
    ["accepted-is-kept", "no cause", (run) => set(run.declined, { isApproved: true })],
    ["accepted-is-kept", "nobody asked", (run) => set(run.failed, { status: "CANCELLED" })],
    ["refused-is-not-sold", "was refused", (run) => set(run.failed, { status: "CONFIRMED" })],
    ["refused-is-not-sold", "was declined", (run) => set(run.bought, { isApproved: false })],
    ["one-order-per-key", "share a key", (run) => set(run.failed, { key: "first" })],
    ["one-order-per-key", "nobody sent", (run) => set(run.failed, { key: "third" })],
    ["one-order-per-cart", "sold and failed", (run) => set(run.failed, { isPaid: true })],
    ["work-is-finished", "still PENDING", (run) => set(run.sold, { status: "PENDING" })],
    ["commands-happen-once", "2 times", (run) => run.sold.refunds.push(run.sold.refunds[0])],
    ["commands-happen-once", "0 times", (run) => run.sold.parcels.pop()],
    ["commands-happen-once", "both", (run) => set(run.sold, { status: "CANCELLED" })],
    ["commands-happen-once", "shipping has 0", (run) => run.stored.shipments.pop()],
    ["charge-equals-total", "has nothing", (run) => run.stored.charges.shift()],
    ["charge-equals-total", "has 4000", (run) => set(run.stored.charges[0], { amount: 4000 })],
    ["charge-equals-total", " 0 refunded", (run) => set(run.stored.charges[0], { refunded: 0 })],
    ["nothing-kept-unsold", "failed", (run) => set(run.stored.charges[1], { state: "authorized" })],
    ["no-oversell", "2 of mug", (run) => run.sold.refunds.pop()],
    ["stock-equals-orders", "1 reserved", (run) => set(run.stored.levels[0], { reserved: 1 })],
    ["code-within-limit", "allows 0", (run) => set(run.told.codes[0], { limit: 0 })],
    ["code-within-limit", "counts 0", (run) => set(run.stored.discounts[0], { timesUsed: 0 })],
    ["address-is-last-saved", "Old", (run) => set(run.stored.replicas[0], { street: "Old" })],
    ["address-is-last-saved", "Newer", (run) => set(run.told.customers[0], { street: "Newer" })],
  ])("breaks %s with: %s", (rule, words, corrupt) => {
    const run = soundRun();
    corrupt(run);
    const violation = { rule, detail: expect.stringContaining(words) };
    expect(compare(run.told, run.stored)).toContainEqual(violation);
  });

  it("lets a request that was never answered go either way", () => {
    const { told, stored, bought } = soundRun();
    set(bought, { orders: [], wasConfirmed: false });
    for (const command of bought.commands) {
      command.verdict = "unknown";
    }
    set(told.customers[0], { street: "Old", unansweredStreets: ["New"] });
    expect(compare(told, stored)).toEqual([]);
  });
});

it("fails a run in which too little happened", () => {
  const coverage = (answered: number, paid: number, landed: number) =>
    checkCoverage({ checkouts: { asked: 100, answered, paid }, faults: { asked: 10, landed } });
  expect(coverage(99, 60, 9)).toEqual([]);
  expect(coverage(98, 59, 8).map(({ detail }) => detail)).toEqual([
    "98 checkouts were answered, and at least 99 must be",
    "59 checkouts were paid for, and at least 60 must be",
    "8 faults landed, and at least 9 must be",
  ]);
});
