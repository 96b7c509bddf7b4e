import fc from "fast-check";
import { expect, it } from "vitest";
import { sum } from "#platform/money/money";
import { progressOf } from "./fulfilment.js";
import { isFullyRefunded, planRefund } from "./refund-plan.js";

const wish = fc.record({ quantity: fc.integer({ min: 1, max: 40 }), shippedFirst: fc.boolean() });

it("refunds what was paid, however a line is split and however much of it has shipped", () => {
  const total = fc.bigInt({ min: 0n, max: 10n ** 16n });
  const wishes = fc.array(wish, { minLength: 1, maxLength: 8 });
  fc.assert(
    fc.property(total, wishes, fc.nat(), (total, wishes, seed) => {
      const quantity = wishes.reduce((all, one) => all + one.quantity, 0);
      const line = { id: "line", quantity, total };
      const parcels = [{ lines: [{ lineId: "line", quantity: seed % (quantity + 1) }] }];
      const order = {
        status: "CONFIRMED",
        lines: [line],
        shipping: { total: 499n },
        parcels,
        refunds: [],
      };
      for (const { quantity: units, shippedFirst } of wishes) {
        const selection = { lines: [{ lineId: "line", quantity: units }] };
        const refund = planRefund(order, { selection, shippedFirst });
        order.refunds.push(refund);
        const error = refund.amount * BigInt(quantity) - total * BigInt(units);
        expect(error < 0n ? -error : error).toBeLessThanOrEqual(BigInt(quantity));
        expect(progressOf(order, line).unshipped).toBeGreaterThanOrEqual(0);
      }
      expect(sum(order.refunds.map(({ amount }) => amount))).toBe(total);
      expect(progressOf(order, line).unshipped).toBe(0);
      expect(isFullyRefunded(order)).toBe(false);

      order.refunds.push(planRefund(order, {}));
      expect(order.refunds.at(-1).amount).toBe(499n);
      expect(planRefund(order, {})).toBeUndefined();
    }),
    { seed: 1 },
  );
});
