import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { describe, expect, it, onTestFinished } from "vitest";
import { listen } from "#platform/runtime/listen";
import { generateCatalogue } from "../catalogue.js";
import { drive } from "./load/drive.js";
import { openEndpoint } from "./load/endpoint.js";
import { pace } from "./load/pace.js";
import { createShelf, fullPagesOf } from "./shelf.js";
import { listingWork } from "./stoa/browse.js";
import { checkoutWork } from "./stoa/checkout.js";
import { checkoutWork as vendureCheckout } from "./vendure/checkout.js";

const count = 30;
const products = [...generateCatalogue(count)].filter(({ published }) => published);
const variants = products.flatMap((product) => product.variants);
const variantIds = new Map(variants.map(({ sku }) => [sku, sku]));
const handles = products.map(({ handle }) => handle);
const signal = new AbortController().signal;
const money = (cents) => ({ amount: (cents / 100).toFixed(2), currency: "USD" });

/** A server that answers each request with `answer(variables, response)`. */
async function serve(answer) {
  const server = createServer(async (request, response) => {
    response.end(JSON.stringify(answer(JSON.parse(await text(request)).variables, response)));
  });
  await listen(server, { host: "127.0.0.1", port: 0 });
  onTestFinished(() => void server.close());
  return openEndpoint(`http://127.0.0.1:${server.address().port}/`, onTestFinished);
}

function rightListing() {
  const nodes = products.slice(0, 24).map(({ handle, title, variants }) => ({
    id: handle,
    handle,
    title,
    variants: variants.map(({ sku, priceCents, stock }) => ({
      id: sku,
      sku,
      title,
      price: money(priceCents),
      stock: { inStock: stock !== 0, available: stock },
    })),
  }));
  return { data: { products: { nodes } } };
}

describe("a listing", () => {
  const index = { pages: [{ variables: {}, handles: handles.slice(0, 24) }] };
  const damages = [
    ["a missing product", ({ nodes }) => nodes.pop(), "length of a page"],
    ["another order", ({ nodes }) => nodes.reverse(), "the handle"],
    ["another title", ({ nodes }) => Object.assign(nodes[3], { title: "Other" }), "the title"],
    ["a missing variant", ({ nodes }) => nodes[1].variants.pop(), "number of variants"],
    ["another SKU", ({ variant }) => Object.assign(variant, { sku: "X" }), "a variant"],
    ["another price", ({ variant }) => Object.assign(variant, { price: money(1) }), "the price"],
    [
      "another currency",
      ({ variant }) => Object.assign(variant.price, { currency: "EUR" }),
      "currency",
    ],
    ["no stock", ({ variant }) => Object.assign(variant, { stock: null }), "stock"],
    ["too much stock", ({ variant }) => variant.stock.available++, "the stock of"],
    ["too little stock", ({ variant }) => variant.stock.available--, "the stock of"],
    ["a wrong flag", ({ variant }) => Object.assign(variant.stock, { inStock: false }), "in stock"],
    ["an error", ({ body }) => Object.assign(body, { errors: [{}] }), "without errors"],
    ["status 429", ({ response }) => Object.assign(response, { statusCode: 429 }), "got 429"],
  ];

  it.each(damages)(
    "fails the run with %s, even after right answers",
    async (_name, damage, message) => {
      let answered = 0;
      const endpoint = await serve((_variables, response) => {
        const body = rightListing();
        const { nodes } = body.data.products;
        const variant = nodes
          .flatMap((node) => node.variants)
          .find(({ stock }) => stock.available > 1);
        if (++answered === 40) {
          damage({ body, nodes, variant, response });
        }
        return body;
      });
      const work = listingWork(endpoint, { shelf: createShelf(count), index });
      await expect(drive(work, { seconds: 3600, signal })).rejects.toThrow(message);
      expect(answered).toBeGreaterThanOrEqual(40);
    },
  );

  it("must hold every published product once", () => {
    const shelf = createShelf(count);
    const pagesOf = (all) => [{ handles: all.slice(0, 24) }, { handles: all.slice(24) }];
    expect(fullPagesOf(shelf, pagesOf(handles))).toEqual(pagesOf(handles).slice(0, 1));
    expect(() => fullPagesOf(shelf, pagesOf(handles.slice(1)))).toThrow("number of listed");
    expect(() => fullPagesOf(shelf, pagesOf(handles.with(0, handles[1])))).toThrow(
      "a listed product",
    );
  });

  it("may show stock lower by no more than what checkouts have taken", () => {
    const shelf = createShelf(count);
    const [sku] = shelf.takeBasket().skus;
    const { stock } = variants.find((variant) => variant.sku === sku);
    const checking = (available) => () => shelf.checkStock({ inStock: true, available }, sku);
    expect(checking(stock)).not.toThrow();
    expect(checking(stock - 1)).not.toThrow();
    expect(checking(stock - 2)).toThrow("the stock of");
    expect(checking(null)).toThrow("the stock of");
  });

  it("of cards must have each product's lowest price and stock", () => {
    const { handle, title, variants } = products.find((each) => each.variants[0].stock);
    const card = { handle, title, lowestCents: variants[0].priceCents, inStock: true };
    const checking = (wrong) => () => createShelf(count).checkCard({ ...card, ...wrong }, handle);
    expect(checking({})).not.toThrow();
    expect(checking({ lowestCents: 1 })).toThrow("lowest price");
    expect(checking({ inStock: false })).toThrow("in stock");
  });
});

describe("a checkout", () => {
  const { totalCents } = createShelf(count).takeBasket();

  async function buyFromStoa({ statuses, total = totalCents, userErrors = [] }) {
    const endpoint = await serve((variables) => {
      if (!variables) {
        return { data: { createCart: { cart: { id: "cart" }, userErrors: [] } } };
      }
      const order = { id: "order", status: statuses.shift(), totals: { total: money(total) } };
      const checkout = { order, orderToken: "token", userErrors: [] };
      return { data: { first: { userErrors: [] }, second: { userErrors }, checkout, order } };
    });
    await checkoutWork(endpoint, { shelf: createShelf(count), index: { variantIds } }).perform();
    return statuses;
  }

  async function buyFromVendure(wrong) {
    const endpoint = await serve((_variables, response) => {
      response.setHeader("vendure-auth-token", "token");
      const fine = { __typename: "Order" };
      const order = {
        state: "PaymentSettled",
        totalWithTax: totalCents,
        currencyCode: "USD",
        ...wrong,
      };
      const steps = { customer: fine, address: fine, shipping: fine, arranged: fine };
      return { data: { cart: { errorResults: [] }, ...steps, order } };
    });
    await vendureCheckout(endpoint, { shelf: createShelf(count), variantIds }).perform();
  }

  it("counts only once it is confirmed", async () => {
    expect(await buyFromStoa({ statuses: ["PENDING", "PENDING", "CONFIRMED"] })).toEqual([]);
    await expect(buyFromStoa({ statuses: ["PENDING", "FAILED"] })).rejects.toThrow('got "FAILED"');
  });

  it("fails with another total, or a refused item", async () => {
    const total = totalCents + 1;
    await expect(buyFromStoa({ statuses: ["CONFIRMED"], total })).rejects.toThrow("order's total");
    const userErrors = [{ code: "OUT_OF_STOCK" }];
    await expect(buyFromStoa({ statuses: ["CONFIRMED"], userErrors })).rejects.toThrow(
      "OUT_OF_STOCK",
    );
  });

  it("is held to the same at Vendure", async () => {
    await expect(buyFromVendure({})).resolves.toBeUndefined();
    await expect(buyFromVendure({ state: "ArrangingPayment" })).rejects.toThrow("order's state");
    await expect(buyFromVendure({ totalWithTax: 1 })).rejects.toThrow("order's total");
  });
});

describe("load at a fixed pace", () => {
  it("does not wait for earlier answers, and fails with a wrong one", async () => {
    const answers = [];
    const paced = pace(
      { items: [1, 2, 3], perSecond: 1000, signal },
      () => new Promise((resolve, reject) => answers.push({ resolve, reject })),
    );
    await expect.poll(() => answers.length).toBe(3);
    answers[0].resolve();
    answers[1].reject(new Error("wrong"));
    answers[2].resolve();
    await expect(paced).rejects.toThrow("wrong");
  });
});
