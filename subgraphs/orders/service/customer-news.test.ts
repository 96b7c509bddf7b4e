import { expect, it } from "vitest";
import { leeds, london } from "#test/commerce";
import { applyCustomerNews } from "./customer-news.js";

const placedAt = new Date("2030-01-01T12:00:00Z");
const [before, after] = [new Date("2030-01-01T11:59:59Z"), new Date("2030-01-01T12:00:01Z")];
const order = { placedAt, email: "a@example.com", shippingAddress: london, replicaVersion: 2 };

function version(number: number, address, changedAt: Date) {
  const addresses = address ? [{ id: "home", isDefault: true, address }] : [];
  return { version: number, email: order.email, addresses, defaultAddressChangedAt: changedAt };
}

function holdAfter(events, start = order) {
  return events.reduce(
    (current, event) => applyCustomerNews(current, event)?.order ?? current,
    start,
  ).addressHold;
}

it.each([
  ["a change made before the order", [version(3, leeds, before)], { newerAddress: leeds }],
  ["a removal made before the order", [version(3, null, before)], { newerAddress: undefined }],
  ["a change made after the order", [version(3, leeds, after)], undefined],
  ["a version that the order had seen", [version(1, leeds, before)], undefined],
  ["a change and its undoing", [version(3, leeds, before), version(4, london, before)], undefined],
  [
    "a change before the order and one after",
    [version(3, leeds, before), version(4, london, after)],
    { newerAddress: leeds },
  ],
])("judges %s alike in either order of arrival", (_name, events, hold) => {
  expect(holdAfter(events)).toEqual(hold);
  expect(holdAfter(events.toReversed())).toEqual(hold);
});

it("never holds an address that the buyer gave", () => {
  expect(
    holdAfter([version(3, leeds, before)], { ...order, replicaVersion: undefined }),
  ).toBeUndefined();
});
