import { Code } from "@connectrpc/connect";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { newId } from "#platform/validation/ids";
import { CustomerChangedSchema } from "#proto/customers/v1/customers_pb";
import { PaymentStatus, PaymentsService } from "#proto/payments/v1/payments_pb";
import { graphqlClient, userErrors } from "#test/graphql";
import { refusalOf, type Shop, startShop } from "#test/shop";

let shop: Shop;
let payments: ReturnType<typeof shop.rpc<typeof PaymentsService>>;

beforeAll(async () => {
  const environment = { STOA_MANUAL_PAYMENT_INSTRUCTIONS: "IBAN XX00 1234" };
  shop = await startShop({ components: ["payments"], environment });
  payments = shop.rpc(PaymentsService, shop.serviceToken);
});
afterAll(() => shop.dispose());

const usd = (minorUnits: bigint) => ({ minorUnits, currency: "USD" });
const times = (count: number, call) => Array.from({ length: count }, (_, index) => call(index));

async function authorize(token?: string, details = {}) {
  const request = { orderId: newId("order"), orderNumber: "1001", amount: usd(1000n), token };
  return (await payments.authorizePayment({ ...request, provider: "test", ...details })).payment;
}

async function captured(token = "ok") {
  const { orderId } = await authorize(token);
  await payments.capturePayment({ orderId });
  return orderId;
}

function refund(orderId: string, minorUnits: bigint, idempotencyKey = "first") {
  return payments.refundPayment({ orderId, idempotencyKey, amount: usd(minorUnits) });
}

function chargesOf(orderId: string) {
  const query = "select state, refunded::integer from test_charges where order_id = $1";
  return shop.sql("payments", query, [orderId]);
}

async function paymentOf(id: string, selection: string, token?: string) {
  const query = `query ($id: ID!) {
    _entities(representations: [{ __typename: "Order", id: $id }]) {
      ... on Order { payment { ${selection} } }
    }
  }`;
  const [order] = await graphqlClient(shop.urlOf("payments")).field(query, { id }, token);
  return order.payment;
}

async function ledgerOf(orderId: string) {
  const { ledger } = await paymentOf(orderId, "ledger { kind }", shop.staffToken);
  return ledger.map(({ kind }) => kind);
}

describe("a card payment", () => {
  it.each(["ok", "lost-reply"])("takes each step once, however often asked: %s", async (token) => {
    const orderId = newId("order");
    const replies = await Promise.all(times(8, () => authorize(token, { orderId })));
    expect(replies).toMatchObject(times(8, () => ({ status: PaymentStatus.AUTHORIZED })));
    await Promise.all(times(8, () => payments.capturePayment({ orderId })));
    await Promise.all(times(8, () => refund(orderId, 300n)));
    expect(await chargesOf(orderId)).toEqual([{ state: "captured", refunded: 300 }]);
    const ledger = await ledgerOf(orderId);
    expect(ledger).toEqual([
      "STARTED",
      "AUTHORIZED",
      "CAPTURE_REQUESTED",
      "CAPTURED",
      "REFUND_REQUESTED",
      "REFUNDED",
    ]);
    const events = await shop.sql("payments", "select from outbox where entity_id = $1", [orderId]);
    expect(events).toHaveLength(ledger.length);
  });

  it("finds what each lost reply said within the same call", async () => {
    const orderId = await captured("lost-reply");
    expect((await refund(orderId, 1n)).payment.refunded).toMatchObject(usd(1n));
    expect(shop.logs.filter((line) => line.orderId === orderId)).toHaveLength(3);
  });

  it("is declined with a message, and cannot be captured", async () => {
    const { orderId, status, declineMessage: message } = await authorize("decline");
    expect([status, message]).toEqual([PaymentStatus.DECLINED, "The test card was declined."]);
    expect(await refusalOf(payments.capturePayment({ orderId }))).toMatchObject([
      { code: "PAYMENT_DECLINED", message },
    ]);
  });

  it("keeps nothing when its capture is declined", async () => {
    const { orderId } = await authorize("decline-capture");
    const refusal = await refusalOf(payments.capturePayment({ orderId }));
    expect(refusal).toMatchObject([{ code: "PAYMENT_DECLINED" }]);
    const { payment } = await payments.reversePayment({ orderId });
    expect(payment).toMatchObject({ status: PaymentStatus.DECLINED, captured: usd(0n) });
    expect(await chargesOf(orderId)).toEqual([{ state: "declined", refunded: 0 }]);
  });

  it.each([
    ["token", { token: "constructor" }],
    ["token", { token: undefined }],
    ["provider", { provider: "stripe" }],
    ["amount", { amount: usd(0n) }],
  ])("names a bad %s, and starts nothing", async (field, details) => {
    const orderId = newId("order");
    expect(await refusalOf(authorize("ok", { orderId, ...details }))).toMatchObject([
      { code: "INVALID", field: [field] },
    ]);
    expect(await paymentOf(orderId, "status", shop.staffToken)).toBeNull();
  });

  it("can be read again without its token, but not with another amount", async () => {
    const { orderId } = await authorize("ok");
    expect((await authorize(undefined, { orderId })).status).toBe(PaymentStatus.AUTHORIZED);
    expect(await refusalOf(authorize("ok", { orderId, amount: usd(1n) }))).toMatchObject([
      { code: "CONFLICT", field: ["amount"] },
    ]);
  });
});

describe("a challenge", () => {
  const answer = `mutation ($orderId: ID!, $approve: Boolean) {
    completeTestChallenge(orderId: $orderId, approve: $approve) { payment { status } ${userErrors} }
  }`;

  it.each([
    [undefined, "AUTHORIZED"],
    [false, "DECLINED"],
  ])("answered with %s is %s for good", async (approve, status) => {
    const { orderId } = await authorize("challenge");
    const token = await shop.tokenFor("order", orderId);
    const early = await refusalOf(payments.capturePayment({ orderId }));
    expect(early).toMatchObject([{ code: "CONFLICT" }]);
    expect((await shop.mutate(answer, { orderId, approve }, token)).payment).toEqual({ status });
    const again = await shop.mutate(answer, { orderId, approve: approve === false }, token);
    expect(again.payment).toEqual({ status });
  });

  it("is not there for another customer", async () => {
    const { orderId } = await authorize("challenge", { customerId: "ana" });
    const reply = await shop.field(answer, { orderId }, await shop.tokenFor("customer", "bo"));
    expect(reply.userErrors).toMatchObject([{ code: "NOT_FOUND", field: ["orderId"] }]);
    expect(await chargesOf(orderId)).toMatchObject([{ state: "requires_action" }]);
  });
});

describe("a reversal", () => {
  it("voids an authorization that comes after it", async () => {
    const orderId = newId("order");
    expect((await payments.reversePayment({ orderId })).payment).toBeUndefined();
    expect((await authorize("ok", { orderId })).status).toBe(PaymentStatus.VOIDED);
    expect(await chargesOf(orderId)).toEqual([]);
  });

  it.each(["ok", "challenge", "lost-reply"])("frees the hold of %s", async (token) => {
    const { orderId } = await authorize(token);
    const { payment } = await payments.reversePayment({ orderId });
    expect([payment.status, payment.action]).toEqual([PaymentStatus.VOIDED, undefined]);
    expect(await chargesOf(orderId)).toEqual([{ state: "voided", refunded: 0 }]);
  });

  it("refunds what earlier refunds left", async () => {
    const orderId = await captured();
    await refund(orderId, 300n);
    await Promise.all(times(4, () => payments.reversePayment({ orderId })));
    expect(await chargesOf(orderId)).toEqual([{ state: "captured", refunded: 1000 }]);
  });

  it("leaves nothing behind when it races an authorization or a capture", async () => {
    for (let round = 0; round < 20; round++) {
      const orderId = round % 2 ? (await authorize("lost-reply")).orderId : newId("order");
      const step = round % 2 ? payments.capturePayment({ orderId }) : authorize("ok", { orderId });
      await Promise.all([Promise.allSettled([step]), payments.reversePayment({ orderId })]);
      for (const charge of await chargesOf(orderId)) {
        expect(charge).toBeOneOf([
          { state: "voided", refunded: 0 },
          { state: "captured", refunded: 1000 },
        ]);
      }
    }
  });

  it("is finished by the reconciler when the capture and the reversal both died", async () => {
    const { orderId } = await authorize("ok");
    const capture = "update test_charges set state = 'captured' where order_id = $1";
    await shop.sql("payments", capture, [orderId]);
    const reversal = "update payments set goal = 'REVERSE', check_at = now() where order_id = $1";
    await shop.sql("payments", reversal, [orderId]);
    await expect.poll(() => chargesOf(orderId)).toEqual([{ state: "captured", refunded: 1000 }]);
  });
});

describe("refunds", () => {
  it("never pass what was captured when they race", async () => {
    const orderId = await captured();
    const tries = await Promise.allSettled(times(8, (key) => refund(orderId, 300n, `${key}`)));
    expect(tries.filter(({ status }) => status === "fulfilled")).toHaveLength(3);
    expect(await chargesOf(orderId)).toEqual([{ state: "captured", refunded: 900 }]);
    expect(await refusalOf(refund(orderId, 101n))).toEqual([
      { code: "CONFLICT", field: ["amount"], message: "Only 1.00 USD is left to refund." },
    ]);
  });

  it("refuse a key with another amount, and another currency", async () => {
    const orderId = await captured();
    await refund(orderId, 300n);
    expect(await refusalOf(refund(orderId, 200n))).toMatchObject([{ field: ["idempotencyKey"] }]);
    const amount = { minorUnits: 1n, currency: "EUR" };
    const inEuros = payments.refundPayment({ orderId, idempotencyKey: "second", amount });
    expect(await refusalOf(inEuros)).toMatchObject([{ field: ["amount", "currency"] }]);
  });
});

describe("a bank transfer", () => {
  const receive = `mutation ($orderId: ID!) {
    markPaymentReceived(orderId: $orderId, reference: "B-7") { payment { status } ${userErrors} }
  }`;
  const send = `mutation ($refundId: ID!) { markRefundSent(refundId: $refundId) { ${userErrors} } }`;
  const owed =
    "{ payments(filter: { withRefundsToSend: true }) { nodes { orderId refunds { id status } } } }";

  it("is asked for, marked received, refunded and marked sent", async () => {
    const { orderId, action } = await authorize(undefined, { provider: "manual" });
    expect(action.instructions).toBe("IBAN XX00 1234\nAmount: 10.00 USD\nReference: 1001");
    await Promise.all(times(3, () => shop.mutate(receive, { orderId }, shop.staffToken)));
    expect((await payments.capturePayment({ orderId })).payment.captured).toMatchObject(usd(1000n));
    const { ledger } = await paymentOf(orderId, "ledger { staffId reference }", shop.staffToken);
    expect(ledger.slice(2)).toEqual([{ staffId: "operator", reference: "B-7" }]);

    expect((await refund(orderId, 400n)).payment.refunded).toMatchObject(usd(400n));
    const { nodes } = await shop.field(owed, {}, shop.staffToken);
    expect(nodes).toMatchObject([{ orderId, refunds: [{ status: "TO_SEND" }] }]);
    await shop.mutate(send, { refundId: nodes[0].refunds[0].id }, shop.staffToken);
    expect((await shop.field(owed, {}, shop.staffToken)).nodes).toEqual([]);
  });

  it("cannot be marked once it is voided, and nor can a card payment", async () => {
    const voided = await authorize(undefined, { provider: "manual" });
    await payments.reversePayment({ orderId: voided.orderId });
    for (const { orderId } of [voided, await authorize("challenge")]) {
      const reply = await shop.field(receive, { orderId }, shop.staffToken);
      expect(reply.userErrors).toMatchObject([{ code: "CONFLICT", field: ["orderId"] }]);
    }
  });
});

describe("access", () => {
  it("shows a payment to those who may see its order, and the ledger to staff", async () => {
    const { orderId } = await authorize("ok", { customerId: "ana" });
    const read = (token) => paymentOf(orderId, "amount { amount } ledger { kind }", token);
    const own = { amount: { amount: "10.00" }, ledger: null };
    expect(await read(await shop.tokenFor("customer", "ana"))).toEqual(own);
    expect(await read(await shop.tokenFor("order", orderId))).toEqual(own);
    expect(await read(await shop.tokenFor("customer", "bo"))).toBeNull();
    expect(await read(undefined)).toBeNull();
  });

  it("keeps checkout's steps to services, and staff's to staff", async () => {
    const staff = shop.rpc(PaymentsService, shop.staffToken);
    const customer = shop.rpc(PaymentsService, await shop.tokenFor("customer", "ana"));
    const calls = [
      ...["authorize", "capture", "reverse", "refund"].map((step) => staff[`${step}Payment`]),
      ...["listPayments", "markPaymentReceived", "markRefundSent", "exportPayments"].map(
        (name) => customer[name],
      ),
    ];
    for (const call of calls) {
      await expect(call({})).rejects.toMatchObject({ code: Code.PermissionDenied });
    }
  });

  it("pages staff through one status, newest first", async () => {
    const [older, newer] = [await authorize("decline"), await authorize("decline")];
    await authorize("ok");
    const query = `query ($after: String) {
      payments(filter: { status: DECLINED }, first: 1, after: $after) { nodes { orderId } pageInfo { endCursor } }
    }`;
    const first = await shop.field(query, {}, shop.staffToken);
    const second = await shop.field(query, { after: first.pageInfo.endCursor }, shop.staffToken);
    const ids = [...first.nodes, ...second.nodes].map(({ orderId }) => orderId);
    expect(ids).toEqual([newer.orderId, older.orderId]);
  });

  it("exports a customer's payments until they are erased, late ones included", async () => {
    const customerId = "cleo";
    const customer = shop.rpc(PaymentsService, await shop.tokenFor("customer", customerId));
    const exported = async () => (await customer.exportPayments({ customerId })).payments;
    const { orderId } = await authorize("ok", { customerId });
    expect(await exported()).toMatchObject([{ orderId }]);
    const erasure = { customer: { id: customerId, version: 2, erased: true } };
    await shop.publish(CustomerChangedSchema, customerId, erasure);
    await expect.poll(exported).toEqual([]);
    expect((await authorize("ok", { customerId })).customerId).toBeUndefined();
  });
});
