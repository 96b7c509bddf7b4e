import fc from "fast-check";
import { expect, it } from "vitest";
import { money } from "#platform/money/money";
import { entriesBetween } from "./ledger.js";
import { nextStep, secondsUntilCheck } from "./next-step.js";
import {
  newPayment,
  refundableOf,
  withCaptureWanted,
  withChargeReport,
  withReference,
  withRefundReport,
  withReversalWanted,
} from "./payment.js";

const statuses = ["PENDING", "REQUIRES_ACTION", "AUTHORIZED", "CAPTURED", "DECLINED", "VOIDED"];
const request = { orderId: "order", orderNumber: "1", provider: "test", amount: money(9n, "USD") };
const opened = withReference(newPayment(request), "charge");

const anyChange = fc.constantFrom(
  withCaptureWanted,
  withReversalWanted,
  ...statuses.map((status) => (payment) => withChargeReport(payment, { status })),
  ...["PENDING", "SUCCEEDED", "FAILED"].map(
    (status) => (payment) => withRefundReport(payment, payment.refunds[0]?.id, { status }),
  ),
);

it("moves only forward, and owes back all it took once unwanted, in any order of news", () => {
  const property = fc.property(fc.array(anyChange, { maxLength: 12 }), (changes) => {
    let before = opened;
    for (const change of changes) {
      const after = change(before);
      const allowed = statuses.slice(statuses.indexOf(before.status));
      expect(allowed.length > 3 ? allowed : [before.status]).toContain(after.status);
      expect(after.refunded).toBeLessThanOrEqual(after.captured);
      if (after.goal === "REVERSE" || after.status === "DECLINED") {
        expect(refundableOf(after)).toBe(0n);
        expect(nextStep(after)).toBe(after.isClosed ? undefined : "cancel");
      }
      if (after.captured !== before.captured || after.refunded !== before.refunded) {
        expect(entriesBetween(before, after)).not.toEqual([]);
      }
      before = after;
    }
  });
  fc.assert(property, { seed: 6, numRuns: 500 });
});

it("asks less often as a payment waits, and not at all about a transfer or a closed one", () => {
  const waiting = (seconds) => ({ ...opened, changedAt: new Date(Date.now() - seconds * 1000) });
  const transfer = { status: "REQUIRES_ACTION", action: { kind: "TRANSFER" } };
  expect(secondsUntilCheck(waiting(0), 60)).toBe(60);
  expect(secondsUntilCheck(waiting(86_400), 60)).toBe(3600);
  expect(secondsUntilCheck(withChargeReport(opened, transfer), 60)).toBeUndefined();
  expect(secondsUntilCheck(withChargeReport(opened, { status: "CAPTURED" }), 60)).toBeUndefined();
});
