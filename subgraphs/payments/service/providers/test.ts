import { type Kysely, sql } from "kysely";
import { compileOnce, type Given } from "#platform/db/compile-once";
import type { ChargeReport } from "../payment.js";
import type { Tables, TestChargeState } from "../tables.js";
import type { Charge, Provider } from "./provider.js";

type Db = Kysely<Tables>;
type ChangedCharge = Pick<Tables["testCharges"], "token" | "state">;

const firstStateByToken = new Map<string | null | undefined, TestChargeState>([
  ["ok", "authorized"],
  ["decline", "declined"],
  ["challenge", "requires_action"],
  ["lost-reply", "authorized"],
  ["decline-capture", "authorized"],
]);

const reportByState: Record<TestChargeState, ChargeReport> = {
  requires_action: { status: "REQUIRES_ACTION", action: { kind: "CHALLENGE" } },
  authorized: { status: "AUTHORIZED" },
  captured: { status: "CAPTURED" },
  voided: { status: "VOIDED" },
  declined: { status: "DECLINED", message: "The test card was declined." },
};

/** Behaves as an outside provider does: its books are written apart from the payment's. */
export function createTestProvider(db: Db): Provider {
  async function lookUp({ orderId }: Charge): Promise<ChargeReport> {
    const row = await findCharge(db, orderId);
    return row ? reportByState[row.state] : { status: "PENDING" };
  }

  async function reportOf(changed: ChangedCharge | undefined, charge: Charge) {
    maybeLoseReply(changed);
    return changed ? reportByState[changed.state] : lookUp(charge);
  }

  return {
    isOffered: true,
    tokenProblem: (token) =>
      firstStateByToken.has(token)
        ? undefined
        : `Use one of ${[...firstStateByToken.keys()].join(", ")}.`,
    open: async ({ orderId }) => ({ reference: orderId }),
    lookUp,
    async authorize(charge) {
      const state = firstStateByToken.get(charge.token) ?? "declined";
      return reportOf(await insertCharge(db, charge, state), charge);
    },
    async capture(charge) {
      const [changed] = await captureCharge(db, charge);
      return reportOf(changed, charge);
    },
    async cancel(charge) {
      const { orderId } = charge;
      const from: TestChargeState[] = ["requires_action", "authorized"];
      maybeLoseReply(await insertCharge(db, charge, "voided"));
      maybeLoseReply(await moveCharge(db, { orderId, from, to: "voided" }));
      const report = await lookUp(charge);
      return report.status === "DECLINED" ? { status: "VOIDED" } : report;
    },
    async refund({ orderId }, { id, amount }) {
      maybeLoseReply(await addRefund(db, { orderId, id, amount }));
      return { status: "SUCCEEDED" };
    },
    async lookUpRefund({ orderId }, { id }) {
      const row = await findCharge(db, orderId);
      return row?.refundIds.includes(id) ? { status: "SUCCEEDED" } : undefined;
    },
  };
}

/** What the buyer does at their bank. It changes nothing unless a challenge is open. */
export async function answerChallenge(db: Db, orderId: string, approve: boolean): Promise<void> {
  const to = approve ? "authorized" : "declined";
  await moveCharge(db, { orderId, from: ["requires_action"], to });
}

/** Only the call that did the work has a changed row, so only the first reply is lost. */
function maybeLoseReply(changed: { token: string | null } | undefined): void {
  if (changed?.token === "lost-reply") {
    throw new Error("The test provider's reply was lost.");
  }
}

function findCharge(db: Db, orderId: string) {
  return db.selectFrom("testCharges").selectAll().where("orderId", "=", orderId).executeTakeFirst();
}

const insertRow = compileOnce((db: Db, given: Given<Charge & { state: TestChargeState }>) =>
  db
    .insertInto("testCharges")
    .values({
      orderId: given("orderId"),
      token: given("token"),
      amount: given("amount"),
      currency: given("currency"),
      state: given("state"),
    })
    .onConflict((conflict) => conflict.doNothing())
    .returning(["token", "state"]),
);

async function insertCharge(db: Db, charge: Charge, state: TestChargeState) {
  return (await insertRow(db, { ...charge, state })).at(0);
}

const captureCharge = compileOnce((db: Db, given: Given<{ orderId: string }>) =>
  db
    .updateTable("testCharges")
    .set({ state: sql`case token when 'decline-capture' then 'declined' else 'captured' end` })
    .where("orderId", "=", given("orderId"))
    .where("state", "=", "authorized")
    .returning(["token", "state"]),
);

function moveCharge(
  db: Db,
  move: { orderId: string; from: TestChargeState[]; to: TestChargeState },
) {
  return db
    .updateTable("testCharges")
    .set({ state: move.to })
    .where("orderId", "=", move.orderId)
    .where("state", "in", move.from)
    .returning("token")
    .executeTakeFirst();
}

function addRefund(
  db: Db,
  { orderId, id, amount }: { orderId: string; id: string; amount: bigint },
) {
  return db
    .updateTable("testCharges")
    .set({ refunded: sql`refunded + ${amount}`, refundIds: sql`array_append(refund_ids, ${id})` })
    .where("orderId", "=", orderId)
    .where(sql<boolean>`${id} <> all(refund_ids)`)
    .returning("token")
    .executeTakeFirst();
}
