import { randomUUID } from "node:crypto";
import { Code } from "@connectrpc/connect";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { CustomerChangedSchema } from "#proto/customers/v1/customers_pb";
import { PricingService } from "#proto/pricing/v1/pricing_pb";
import { graphqlClient } from "#test/graphql";
import { refusalOf, type Shop, startShop } from "#test/shop";

let shop: Shop;
let pricing: ReturnType<typeof shop.rpc<typeof PricingService>>;
let staff: typeof pricing;

beforeAll(async () => {
  shop = await startShop({ components: ["pricing"], environment: { STOA_LOG_LEVEL: "debug" } });
  pricing = shop.rpc(PricingService, shop.serviceToken);
  staff = shop.rpc(PricingService, shop.staffToken);
});
afterAll(() => shop.dispose());

const usd = (minorUnits: bigint) => ({ minorUnits, currency: "USD" });
const mug = { productId: "mug", unitPrice: usd(2000n), quantity: 1, taxable: true };
const hoursFromNow = (hours: number) => ({
  seconds: BigInt(Math.floor(Date.now() / 1000) + hours * 3600),
});

async function discountWith(terms = {}) {
  const discount = { code: randomUUID(), percentOff: "10", ...terms };
  return (await staff.createDiscount({ discount })).discount;
}

async function redeem({ id }, buyer = {}, orderId = randomUUID()) {
  await pricing.redeemDiscount({ orderId, discountId: id, buyer });
  return orderId;
}

async function timesUsed({ id }) {
  return (await staff.getDiscount({ id })).discount.timesUsed;
}

/** Gives how many of the tries succeeded. The rest must have been refused, not have failed. */
async function winners(tries: Promise<unknown>[]) {
  const outcomes = await Promise.allSettled(tries);
  const losers = tries.filter((_try, index) => outcomes[index].status === "rejected");
  for (const loser of losers) {
    expect(await refusalOf(loser)).toMatchObject([{ code: "DISCOUNT_UNAVAILABLE" }]);
  }
  return tries.length - losers.length;
}

function usesOf(customerId: string, token: string) {
  const query = `query ($of: [_Any!]!) {
    _entities(representations: $of) { ... on PersonalData { discountUses { orderId code } } }
  }`;
  const of = [{ __typename: "PersonalData", customerId }];
  return graphqlClient(shop.urlOf("pricing")).graphql(query, { of }, token);
}

describe("a code", () => {
  it.each([
    ["Summer-Sale", "  sUMMER-sALE "],
    ["GRÜSSE", "grüße"],
    ["İNDİRİM", "indirim"],
    ["SAVE10", "ｓａｖｅ１０"],
  ])("written %s is found as %s", async (code, typed) => {
    await discountWith({ code });
    const found = await pricing.checkDiscountCode({ code: typed, currency: "USD" });
    expect(found.code).toBe(code);
  });

  it("gets one answer whether it is unknown, inactive, early or expired", async () => {
    const terms = [{ active: false }, { startsAt: hoursFromNow(1) }, { endsAt: hoursFromNow(-1) }];
    const amountOff = { amount: "5", currency: "EUR" };
    const known = terms.map((own) => discountWith({ ...own, percentOff: undefined, amountOff }));
    const message = "This code is not valid.";
    for (const discount of [{ id: "none", code: "none" }, ...(await Promise.all(known))]) {
      const { code } = discount;
      expect(await refusalOf(pricing.checkDiscountCode({ code, currency: "USD" }))).toEqual([
        { code: "DISCOUNT_UNAVAILABLE", field: ["code"], message },
      ]);
      const quote = await pricing.quote({ currency: "USD", lines: [mug], discountCode: code });
      expect([quote.discountId, quote.discountProblem]).toEqual([undefined, message]);
      expect(await refusalOf(redeem(discount))).toMatchObject([{ message }]);
    }
  });

  it("works between its dates", async () => {
    const { id, code } = await discountWith({
      startsAt: hoursFromNow(-1),
      endsAt: hoursFromNow(1),
    });
    const quote = await pricing.quote({ currency: "USD", lines: [mug], discountCode: code });
    expect(quote).toMatchObject({ discountId: id, totals: { total: usd(1800n) } });
  });

  it("is checked for its currency at once, and for its minimum by the quote", async () => {
    const { code } = await discountWith({ minimumSubtotal: { amount: "50", currency: "USD" } });
    expect(await refusalOf(pricing.checkDiscountCode({ code, currency: "EUR" }))).toMatchObject([
      { code: "DISCOUNT_UNAVAILABLE", message: "This code is for purchases in USD." },
    ]);
    await pricing.checkDiscountCode({ code, currency: "USD" });
    const quote = await pricing.quote({ currency: "USD", lines: [mug], discountCode: code });
    expect(quote.discountId).toBeUndefined();
    expect(quote.discountProblem).toBe("This code needs a subtotal of at least 50.00 USD.");
  });

  it("costs a quote two statements, beside the one for tax", async () => {
    const { code } = await discountWith({ perCustomerLimit: 1 });
    const request = {
      currency: "USD",
      lines: Array.from({ length: 250 }, () => mug),
      destination: { country: "US", region: "CA" },
      discountCode: code,
      buyer: { customerId: "ana", email: "ana@example.com" },
    };
    await pricing.quote(request, { headers: { "x-request-id": "counted" } });
    expect(shop.logs.filter(({ sql, requestId }) => sql && requestId === "counted")).toHaveLength(
      3,
    );
  });
});

describe("a redemption", () => {
  it("gives a single-use code to one of ten buyers at once", async () => {
    const discount = await discountWith({ usageLimit: 1 });
    expect(await winners(Array.from({ length: 10 }, () => redeem(discount)))).toBe(1);
    expect(await timesUsed(discount)).toBe(1);
    const request = { currency: "USD", lines: [mug], discountCode: discount.code };
    expect((await pricing.quote(request)).discountProblem).toBe("This code has been used up.");
  });

  it("is taken once when repeated, and given back once", async () => {
    const [discount, orderId] = [await discountWith({ usageLimit: 1 }), randomUUID()];
    expect(await winners([1, 2, 3].map(() => redeem(discount, {}, orderId)))).toBe(3);
    expect(await timesUsed(discount)).toBe(1);
    await Promise.all([1, 2, 3].map(() => pricing.releaseDiscount({ orderId })));
    expect(await timesUsed(discount)).toBe(0);
    expect(await winners([redeem(discount, {}, orderId)])).toBe(0);
    expect(await winners([redeem(discount)])).toBe(1);
  });

  it("is never kept when it races its release", async () => {
    const discount = await discountWith();
    const orderIds = Array.from({ length: 20 }, () => randomUUID());
    const tries = orderIds.flatMap((orderId) => [
      redeem(discount, { customerId: "ana" }, orderId),
      pricing.releaseDiscount({ orderId }),
    ]);
    await winners(tries);
    expect(await timesUsed(discount)).toBe(0);
  });

  it("is refused when its release got there first, or the order has another", async () => {
    const [discount, other] = [await discountWith(), await discountWith()];
    await pricing.releaseDiscount({ orderId: "overtaken" });
    expect(await winners([redeem(discount, {}, "overtaken")])).toBe(0);
    const second = redeem(other, {}, await redeem(discount));
    expect(await refusalOf(second)).toMatchObject([{ code: "CONFLICT" }]);
  });

  it("counts the same account or the same email against a customer's limit", async () => {
    const discount = await discountWith({ perCustomerLimit: 1 });
    const orderId = await redeem(discount, { customerId: "ana", email: "ana@example.com" });
    const sameAccount = { customerId: "ana", email: "new@example.com" };
    const sameEmail = { email: " Ana@Example.com" };
    expect(await winners([redeem(discount, sameAccount), redeem(discount, sameEmail)])).toBe(0);
    const check = { code: discount.code, currency: "USD", buyer: sameEmail };
    expect(await winners([pricing.checkDiscountCode(check)])).toBe(0);
    const strangers = [{ email: "ben@example.com" }, { email: "cy@example.com" }];
    expect(await winners(strangers.map((buyer) => redeem(discount, buyer)))).toBe(2);
    await pricing.releaseDiscount({ orderId });
    expect(await winners([redeem(discount, sameEmail)])).toBe(1);
    const rows = await shop.sql("pricing", "select * from redemptions");
    expect(JSON.stringify(rows)).not.toContain("example.com");
  });

  it("holds a customer's limit when their orders race", async () => {
    const discount = await discountWith({ perCustomerLimit: 2 });
    const tries = Array.from({ length: 10 }, () => redeem(discount, { email: "ana@example.com" }));
    expect(await winners(tries)).toBe(2);
  });

  it("can be repeated and released after its discount is deleted, but not begun", async () => {
    const discount = await discountWith();
    const orderId = await redeem(discount);
    await staff.deleteDiscount({ id: discount.id });
    const successor = await discountWith({ code: discount.code });
    await redeem(successor);
    expect(await winners([redeem(discount, {}, orderId)])).toBe(1);
    expect(await winners([redeem(discount)])).toBe(0);
    await pricing.releaseDiscount({ orderId });
    expect(await timesUsed(successor)).toBe(1);
  });

  it("still counts after the terms change", async () => {
    const discount = await discountWith();
    await redeem(discount);
    const terms = { code: discount.code, freeShipping: true, usageLimit: 1 };
    await staff.updateDiscount({ id: discount.id, discount: terms });
    expect(await winners([redeem(discount)])).toBe(0);
  });

  it.each(["checkDiscountCode", "quote", "redeemDiscount", "releaseDiscount"])(
    "takes service credentials only, in %s",
    async (name) => {
      await expect(staff[name]({})).rejects.toMatchObject({ code: Code.PermissionDenied });
    },
  );
});

describe("a customer's uses", () => {
  it("are exported to that customer alone", async () => {
    const [discount, customerId] = [await discountWith(), randomUUID()];
    const orderId = await redeem(discount, { customerId });
    await pricing.releaseDiscount({ orderId: await redeem(discount, { customerId }) });
    const own = await usesOf(customerId, await shop.tokenFor("customer", customerId));
    expect(own.data._entities).toEqual([{ discountUses: [{ orderId, code: discount.code }] }]);
    for (const token of [shop.staffToken, await shop.tokenFor("customer", "ben")]) {
      expect((await usesOf(customerId, token)).data._entities).toEqual([{ discountUses: null }]);
    }
  });

  it("are unlinked by erasure, late ones too, and still count in total", async () => {
    const discount = await discountWith();
    const buyer = { customerId: randomUUID(), email: "gone@example.com" };
    await redeem(discount, buyer);
    const customer = { id: buyer.customerId, version: 2, erased: true };
    await shop.publish(CustomerChangedSchema, customer.id, { customer });
    const select = "select customer_id, email_hash from redemptions where discount_id = $1";
    const stored = () => shop.sql("pricing", select, [discount.id]);
    const unlinked = { customer_id: null, email_hash: null };
    await expect.poll(stored).toEqual([unlinked]);
    await redeem(discount, buyer);
    expect(await stored()).toEqual([unlinked, unlinked]);
    expect(await timesUsed(discount)).toBe(2);
  });
});
