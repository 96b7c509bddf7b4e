import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { type Commerce, commerce, leeds, times } from "#test/commerce";
import { runStoa } from "#test/launcher";
import { type Shop, startShop } from "#test/shop";
import { reachServices, type ServiceAccess } from "../../cli/service-access.js";
import { verifyShop } from "../../cli/verify/verify-shop.js";
import { damages } from "./damages.js";

let shop: Shop;
let store: Commerce;
let access: ServiceAccess;
const ids: Record<string, string> = {};

// A small page makes every walk take several.
const verify = (waitMs = 0) => verifyShop(access, { waitMs, pageSize: 7 });

const faultsOf = ({ checks }) => checks.filter(({ state }) => state !== "passed");

async function expectSound() {
  const report = await verify(60_000);
  expect(faultsOf(report)).toEqual([]);
  return report;
}

beforeAll(async () => {
  shop = await startShop({
    apart: ["loyalty"],
    environment: { STOA_MANUAL_PAYMENT_INSTRUCTIONS: "Pay into account 1." },
  });
  const { environment } = shop;
  access = await reachServices({ dataDir: environment.STOA_DATA_DIR, environment });
  store = commerce(shop);
  await store.openForBusiness();
  const [item, buyer] = [await store.variant({ stock: 10 }), await store.customer()];
  const code = await store.discount({ percentOff: "10", usageLimit: 5, perCustomerLimit: 2 });
  const [{ id: discount }] = await shop.sql("pricing", "select id from discounts");
  const buy = () => store.buy([[item, 2]], { token: buyer.token, code });
  const cancelled = await buy();
  await store.cancel(cancelled.id);
  const [paid, shipped] = [await buy(), await buy()];
  await store.ship(shipped.id);
  Object.assign(ids, { variant: item.id, buyer: buyer.id, discount });
  Object.assign(ids, { paid: paid.id, shipped: shipped.id, cancelled: cancelled.id });
  await expectSound();
});
afterAll(async () => {
  access?.dispose();
  await shop?.dispose();
});

const withIds = (text: string, quote = "") =>
  text.replace(/\$(\w+)/g, (_match, name) => `${quote}${ids[name]}${quote}`);

/** Runs a statement that damages one table, and gives what puts the table back. */
async function damage(domain: string, statement: string) {
  const [, table] = /^(?:update|delete from|insert into) (\w+)/.exec(statement);
  const columns = await shop.sql(
    domain,
    "select column_name from information_schema.columns where table_name = $1 and is_generated = 'NEVER'",
    [table],
  );
  const names = columns.map((column) => column.column_name).join(", ");
  await shop.sql(domain, `create table saved as table ${table}; ${withIds(statement, "'")}`);
  // One statement, so that the rows which refer to these find them again at its end.
  return () =>
    shop.sql(
      domain,
      `with gone as (delete from ${table} returning 1)
       insert into ${table} (${names}) select ${names} from saved where (select count(*) from gone) >= 0;
       drop table saved`,
    );
}

describe("damage", () => {
  it.each(damages)("%s catches, in %s: %s", async (check, domain, statement, ...figures) => {
    const [named, expected, actual] = figures.map((text) =>
      typeof text === "string" ? withIds(text) : text,
    );
    const repair = await damage(domain, statement);
    const report = await verify().finally(repair);
    expect(report.ok).toBe(false);
    expect(report.checks.find(({ name }) => name === check).findings).toContainEqual(
      expect.objectContaining({ ids: named.split(" "), expected, actual }),
    );
    expect(faultsOf(await verify())).toEqual([]);
  });

  it("catches an unfinished order that no saga will finish", async () => {
    const setPaid = (isPaid: boolean) =>
      shop.sql("orders", "update orders set state = state || $1 where id = $2", [
        { isPaid },
        ids.paid,
      ]);
    await setPaid(false);
    const report = await verify().finally(() => setPaid(true));
    expect(faultsOf(report)).toMatchObject([
      { name: "sagas", findings: [{ ids: [ids.paid], expected: "at least 1", actual: "0" }] },
    ]);
  });

  it("clears a mismatch that has gone by the next look", async () => {
    const repair = await damage("inventory", "update stock_levels set on_hand = 9");
    const seen = [];
    const auditLevels = (client) => async (request, call) => {
      const page = await client.auditLevels(request, call);
      if (seen.push(page.records[0].onHand) === 1) {
        await repair();
      }
      return page;
    };
    const client = (service) => ({
      ...access.client(service),
      auditLevels: auditLevels(access.client(service)),
    });
    expect((await verifyShop({ ...access, client }, { waitMs: 60_000 })).ok).toBe(true);
    expect(seen).toEqual([9, 8]);
  });
});

describe("the command", () => {
  const stoa = (args: string[], environment = {}) =>
    runStoa(["verify", ...args], { ...shop.environment, ...environment });

  it("exits 0 on a sound shop, and 1 with the figures on a damaged one", async () => {
    expect(await stoa([])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("Every invariant holds."),
    });
    const repair = await damage("inventory", "update stock_levels set on_hand = 9");
    const { code, stdout } = await stoa(["--wait", "1"]).finally(repair);
    expect(code).toBe(1);
    expect(stdout).toContain(
      `stock-levels: ${ids.variant}: units on hand, by the ledger: expected 8, found 9`,
    );
  });

  it("fails on a domain that is down, unless the shop runs without it", async () => {
    await shop.stop("loyalty");
    const down = await stoa(["--json"]);
    const skipped = await stoa(["--json"], { STOA_SKIP: "loyalty" });
    await shop.start("loyalty");
    const error = "Cannot read loyalty: loyalty is unavailable.";
    expect([down.code, skipped.code]).toEqual([1, 0]);
    expect(faultsOf(JSON.parse(down.stdout))).toMatchObject([
      { name: "point-balances", state: "unreachable", error },
      { name: "order-points", state: "unreachable", error },
    ]);
    expect(faultsOf(JSON.parse(skipped.stdout))).toMatchObject([
      { state: "skipped" },
      { state: "skipped" },
    ]);
  });

  it("refuses a bad --wait, and a directory where nothing runs", async () => {
    expect(await stoa(["--wait", "soon"])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("--wait is not valid"),
    });
    expect(await stoa([], { STOA_SIGNING_KEY: "" })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("Nothing is running"),
    });
  });
});

describe("a sound shop", () => {
  it("passes after a limit is lowered below the uses so far", async () => {
    const query = `mutation ($id: ID!) {
      updateDiscount(id: $id, input: { code: "LOWER", percentOff: "10", usageLimit: 1, perCustomerLimit: 1 }) {
        userErrors { message }
      }
    }`;
    await shop.mutate(query, { id: ids.discount }, shop.staffToken);
    expect(faultsOf(await verify())).toEqual([]);
  });

  it("passes while it sells, refunds, cancels and erases", async () => {
    const [tracked, untracked] = [await store.variant({ stock: 100 }), await store.variant()];
    const code = await store.discount({ percentOff: "15", perCustomerLimit: 1 });
    const lines = [
      [tracked, 3],
      [untracked, 1],
    ];
    const buy = (token) => store.buy(lines, { token, code });
    const checkout = async (token, input) =>
      store.checkout(await store.cart(lines, { token, code }), { token, ...input });
    const oneOf = ({ lines }) => ({ lines: [{ lineId: lines[0].id, quantity: 1 }] });
    const stories = [
      async ({ token }) => store.cancel((await buy(token)).id),
      async ({ token }) => store.refund((await buy(token)).id, { restock: false }),
      async ({ token }) => {
        const order = await buy(token);
        await store.ship(order.id, oneOf(order));
        return store.refund(order.id, { ...oneOf(order), restock: true, shippedFirst: true });
      },
      async ({ id, token }) => {
        await buy(token);
        const query = "mutation ($id: ID!) { eraseCustomer(id: $id) { userErrors { message } } }";
        return shop.mutate(query, { id }, shop.staffToken);
      },
      ({ token, addressId }) => store.saveAddress(token, leeds, addressId),
      ({ token }) => checkout(token, { pay: "decline" }),
      ({ token }) => checkout(token, { pay: "decline-capture" }),
      ({ token }) => checkout(token, { pay: "challenge" }),
      ({ token }) => checkout(token, { payment: { provider: "manual" } }),
      async ({ token }) => store.cancel((await checkout(token, { pay: "challenge" })).order.id),
    ];
    let isSelling = true;
    const selling = times(stories.length, async (index) =>
      stories[index](await store.customer()),
    ).finally(() => {
      isSelling = false;
    });
    while (isSelling) {
      await expectSound();
    }
    await selling;
    const { checks } = await expectSound();
    const statuses = await shop.sql("orders", "select distinct status from orders order by 1");
    expect(statuses.map(({ status }) => status)).toEqual([
      "AWAITING_PAYMENT",
      "CANCELLED",
      "CONFIRMED",
      "FAILED",
      "PARTIALLY_SHIPPED",
      "SHIPPED",
    ]);
    expect(checks.find(({ name }) => name === "payments").checked).toBe(12);
  });
});
