import { expect } from "vitest";
import { userErrors } from "#test/graphql";

/**
 * Stops NATS and payments under three sagas, so that their events stay in the outboxes. They have a
 * buyer and an unlisted product of their own, since a restored shop finishes them at another time.
 */
export async function leaveWorkUnfinished(shop) {
  const item = await shop.variant({ stock: 10 });
  const { id: lateBuyerId, token } = await shop.customer();
  const refunding = await shop.buy([[item, 2]], { token });
  const transfer = { token, payment: { provider: "manual" } };
  const awaiting = (await shop.checkout(await shop.cart([[item, 1]], { token }), transfer)).order;
  await shop.until(awaiting.id, ({ status }) => status === "AWAITING_PAYMENT");
  await succeed(shop, "verify");

  await succeed(shop, "stop", "nats");
  await asStaff(shop, `markPaymentReceived(orderId: "${awaiting.id}", reference: "TEST-1")`);
  await succeed(shop, "stop", "payments");
  await shop.refund(refunding.id, { lines: [{ lineId: refunding.lines[0].id, quantity: 1 }] });
  const pending = (await shop.checkout(await shop.cart([[item, 1]]))).order;
  await asStaff(shop, `setProductPublished(id: "${item.productId}", published: false)`);

  const { nodes } = await shop.field("{ orders { nodes { status } } }", {}, shop.staffToken);
  const { enumValues } = await shop.field(
    '{ __type(name: "OrderStatus") { enumValues { name } } }',
  );
  expect(new Set(nodes.map(({ status }) => status))).toEqual(
    new Set(enumValues.map(({ name }) => name)),
  );
  expect((await shop.order(refunding.id, "refunds { completedAt }")).refunds).toEqual([
    { completedAt: null },
  ]);
  const unfinished = [
    { id: refunding.id, endings: ["CONFIRMED"] },
    // The money has come, so it does not matter that the due date passes.
    { id: awaiting.id, endings: ["CONFIRMED"] },
    // Past its payment window, it fails if it runs before payments has started.
    { id: pending.id, endings: ["CONFIRMED", "FAILED"] },
  ];
  return { unfinished, lateBuyerId };
}

/** Lets the shop that wrote the data finish too, so that it can say how things must end. */
export async function finishWork(shop, { unfinished }) {
  await succeed(shop, "start", "payments");
  await succeed(shop, "start", "nats");
  const isDone = ({ status, payment, refunds }) =>
    status === "CONFIRMED" &&
    payment?.status === "CAPTURED" &&
    refunds.every(({ completedAt }) => completedAt);
  for (const { id } of unfinished) {
    await expect.poll(async () => isDone(await shop.order(id)), { interval: 250 }).toBe(true);
  }
  await succeed(shop, "verify");
}

async function succeed(shop, ...command: string[]) {
  const { code, stdout, stderr } = await shop.stoa(...command);
  expect(code, stdout + stderr).toBe(0);
}

function asStaff({ mutate, staffToken }, field: string) {
  return mutate(`mutation { ${field} { ${userErrors} } }`, {}, staffToken);
}
