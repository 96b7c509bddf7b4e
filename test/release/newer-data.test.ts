import { afterAll, beforeAll, expect, test } from "vitest";
import { userErrors } from "#test/graphql";
import { type Shop, startShop } from "#test/shop";

let shop: Shop;

beforeAll(async () => {
  shop = await startShop({ components: [], apart: ["carts"] });
});

afterAll(() => shop.dispose());

async function makeAndReadCart() {
  const { mutate, field } = shop;
  const { cart } = await mutate(`mutation { createCart { cart { id } ${userErrors} } }`);
  return field("query ($id: ID!) { cart(id: $id) { itemCount } }", { id: cart.id });
}

test("a running instance goes on beside a newer one's migration, but does not start again", async () => {
  await makeAndReadCart();
  await shop.sql("carts", "alter table carts add column later text");
  await shop.sql("carts", "insert into migrations values ('9999-later', '9999-01-01')");
  expect(await makeAndReadCart()).toEqual({ itemCount: 0 });

  await shop.stop("carts");
  // With this record gone, a start would try that migration again if it did not refuse first.
  await shop.sql(
    "carts",
    "delete from platform_migrations where name = (select max(name) from platform_migrations)",
  );
  const history = () => shop.sql("carts", "select name from platform_migrations order by name");
  const before = await history();
  await expect(shop.start("carts")).rejects.toThrow(
    /_carts was written by a newer Stoa: this release lacks the migration 9999-later\. Upgrade Stoa/,
  );
  expect(await history()).toEqual(before);
});
