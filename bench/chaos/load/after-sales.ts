import { randomUUID } from "node:crypto";
import { setTimeout as pause } from "node:timers/promises";
import { answerChallenge, cancelOrder, orderStatus, refundOrder, shipOrder } from "./operations.js";
import type { Sequel } from "./plan.js";
import type { Visit } from "./shopper.js";
import type { Command, Purchase } from "./told.js";

const longestWaitMs = 180_000;

interface Sale {
  purchase: Purchase;
  /** The token is the buyer's. */
  order: { id: string; status: string; lineId: string; token?: string };
}

/** What the buyer and staff do about an order once checkout has given it. */
export async function followUp(visit: Visit, sale: Sale): Promise<void> {
  const { sequel } = visit.plan;
  const act = actionsOn(visit, sale);
  if (sequel === "cancel-at-once") {
    await Promise.all([act.cancel(), sale.order.status === "AWAITING_PAYMENT" && act.challenge()]);
    return;
  }
  if (sale.purchase.card === "challenge") {
    await waitWhile(visit, sale, ["PENDING"]);
    if (sale.order.status === "AWAITING_PAYMENT") {
      await act.challenge();
    }
  }
  if (sequel === "none") {
    return;
  }
  await waitWhile(visit, sale, ["PENDING", "AWAITING_PAYMENT"]);
  const sequels: Record<Exclude<Sequel, "none" | "cancel-at-once">, () => Promise<unknown>> = {
    cancel: act.cancel,
    ship: act.ship,
    refund: act.refundAll,
    "refund-one": act.refundOne,
    "ship-then-refund": () => act.ship().then(act.refundOne),
    "ship-against-cancel": () => Promise.all([act.ship(), act.cancel()]),
    "refund-against-cancel": () => Promise.all([act.refundOne(), act.cancel()]),
  };
  if (sale.order.status === "CONFIRMED") {
    await sequels[sequel]();
  }
}

function actionsOn({ client, staffToken }: Visit, { purchase, order }: Sale) {
  const { id, lineId, token } = order;

  async function record(
    kind: Command["kind"],
    make: (key: string) => ReturnType<typeof shipOrder>,
  ) {
    const command: Command = { kind, key: randomUUID(), verdict: "unknown" };
    purchase.commands.push(command);
    const answer = await client.send(make(command.key));
    if (answer) {
      command.verdict = answer.payload.userErrors.length === 0 ? "done" : "refused";
    }
  }

  const lines = [{ lineId, quantity: 1 }];
  return {
    challenge: () => client.send(answerChallenge({ id, approve: purchase.isApproved }, token)),
    cancel: () => record("cancel", () => cancelOrder({ id }, token)),
    ship: () => record("ship", (key) => shipOrder({ id, key }, staffToken)),
    refundAll: () => record("refund", (key) => refundOrder({ id, key }, staffToken)),
    refundOne: () => record("refund", (key) => refundOrder({ id, key, lines }, staffToken)),
  };
}

async function waitWhile({ client }: Visit, { purchase, order }: Sale, statuses: string[]) {
  const giveUpAt = Date.now() + longestWaitMs;
  while (statuses.includes(order.status) && Date.now() < giveUpAt) {
    await pause(750, undefined, { signal: client.signal });
    const answer = await client.send(orderStatus(order.id, order.token));
    if (answer?.order === null) {
      throw new Error(`Expected to read ${order.id}, which was accepted, but it is not found.`);
    }
    order.status = answer?.order.status ?? order.status;
    purchase.wasConfirmed ||= order.status === "CONFIRMED";
  }
}
