import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { commerce } from "#test/commerce";
import { buildTimeoutMs, go } from "#test/go";
import { userErrors } from "#test/graphql";
import { type Shop, startShop } from "#test/shop";

describe.skipIf(!go)("reviews, through the gateway", () => {
  let shop: Shop;
  let store: ReturnType<typeof commerce>;

  beforeAll(async () => {
    const essential = [
      "catalog",
      "inventory",
      "carts",
      "pricing",
      "orders",
      "payments",
      "shipping",
    ];
    shop = await startShop({ components: [...essential, "customers"], apart: ["reviews"] });
    store = commerce(shop);
    await store.openForBusiness();
  }, buildTimeoutMs);

  afterAll(() => shop?.dispose());

  const writeReview = `mutation ($input: ReviewInput!) {
    writeReview(input: $input) { review { id verifiedPurchase } ${userErrors} }
  }`;
  const productPage = `query ($id: ID!) {
    product(id: $id) {
      title
      rating { average count }
      reviews(first: 5) { nodes { title authorName verifiedPurchase } pageInfo { hasNextPage } }
      myReview { status }
    }
  }`;

  test("a purchase shows as a verified review", async () => {
    const { token } = await store.customer();
    const item = await store.variant();
    await store.buy([[item, 1]], { token });
    const input = { productId: item.productId, rating: 4, title: "Sturdy", authorName: "A buyer" };
    await shop.mutate(writeReview, { input }, token);

    await expect
      .poll(() => shop.field(productPage, { id: item.productId }))
      .toEqual({
        title: item.title,
        rating: { average: 4, count: 1 },
        reviews: {
          nodes: [{ title: "Sturdy", authorName: "A buyer", verifiedPurchase: true }],
          pageInfo: { hasNextPage: false },
        },
        myReview: null,
      });
    expect(await shop.field("{ myData { reviews { product { title } } } }", {}, token)).toEqual({
      reviews: [{ product: { title: item.title } }],
    });
  });

  test("staff hide a review from all but its author", async () => {
    const token = await shop.tokenFor("customer", "ana");
    const { productId } = await store.variant();
    const { review } = await shop.mutate(writeReview, { input: { productId, rating: 1 } }, token);
    const hide = `mutation ($id: ID!) { hideReview(id: $id) { ${userErrors} } }`;
    await shop.mutate(hide, { id: review.id }, shop.staffToken);

    expect(await shop.field(productPage, { id: productId }, token)).toMatchObject({
      rating: { average: null, count: 0 },
      reviews: { nodes: [] },
      myReview: { status: "HIDDEN" },
    });
    const hidden = "{ reviews(filter: { status: HIDDEN }) { nodes { id customerId } } }";
    expect(await shop.field(hidden, {}, shop.staffToken)).toEqual({
      nodes: [{ id: review.id, customerId: "ana" }],
    });
  });

  test.for([
    [{ rating: 6 }, { code: "INVALID", field: ["input", "rating"] }],
    [{ rating: 5 }, { code: "NOT_FOUND", field: ["input", "productId"] }],
  ])("%j of no product is a user error", async ([given, problem]) => {
    const input = { productId: "none", ...given };
    const payload = await shop.field(writeReview, { input }, await shop.tokenFor("customer", "a"));
    expect(payload).toMatchObject({ review: null, userErrors: [problem] });
  });

  test("a product page outlives reviews, which then catches up on orders", async () => {
    const { token } = await store.customer();
    const item = await store.variant();
    await shop.mutate(writeReview, { input: { productId: item.productId, rating: 5 } }, token);
    await shop.stop("reviews");
    await store.buy([[item, 1]], { token });
    const { data } = await shop.graphql(productPage, { id: item.productId });
    expect(data.product).toEqual({
      title: item.title,
      rating: null,
      reviews: null,
      myReview: null,
    });

    await shop.start("reviews");
    await expect
      .poll(() => shop.field(productPage, { id: item.productId }))
      .toMatchObject({ reviews: { nodes: [{ verifiedPurchase: true }] } });
  });
});
