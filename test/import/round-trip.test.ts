import { parse } from "csv-parse/sync";
import { afterAll, beforeAll, expect, it } from "vitest";
import { startTransferShop, type TransferShop } from "./transfer-shop.js";

let origin: TransferShop;
let empty: TransferShop;
let file: string;

const usd = (amount: string) => ({ amount, currency: "USD" });
const image = { url: "https://example.com/a.png", alt: "@home", width: 40, height: 30 };
const optionsOf = (...names: string[]) => names.map((name) => ({ name, value: `-${name}` }));

const products = [
  {
    title: '=HYPERLINK("https://example.com")',
    handle: "-odd",
    descriptionHtml: "+1;=2\r\n<b>茶</b> &amp; \\n ",
    vendor: "'=quoted",
    productType: "'Tis",
    tags: ["=a, b", "back\\", "c"],
    images: [image, { url: "https://example.com/b.png" }, { url: "https://example.com/c.png" }],
    variants: [
      {
        sku: "'007",
        options: optionsOf("A", "B", "C", "D"),
        prices: [usd("1234.50"), { amount: "1.234", currency: "KWD" }],
        compareAtPrices: [{ amount: "900", currency: "JPY" }],
        weightGrams: 1250,
        image,
      },
      { sku: "0012", options: optionsOf("B"), taxable: false, requiresShipping: false },
    ],
  },
  { title: "Plain", published: false, variants: [{ sku: "=P" }, { sku: "Q" }, {}] },
  {
    title: "Titled",
    variants: [{ options: [{ name: "Title", value: "One" }], prices: [usd("0")] }],
  },
];

beforeAll(async () => {
  origin = await startTransferShop();
  empty = await startTransferShop({ STOA_CURRENCY: "EUR" });
  const created = [];
  for (const product of products) {
    created.push((await origin.catalog.createProduct({ product })).product);
  }
  const [odd, plain, titled] = created;
  for (const collection of [
    { title: "Last", productIds: [titled.id] },
    { title: "=All", handle: "picked", description: "A\nB", productIds: [plain.id, odd.id] },
  ]) {
    await origin.catalog.createCollection({ collection });
  }
  const counts = [
    { variantId: odd.variants[0].id, tracked: true, onHand: -3, allowBackorder: true },
    { variantId: plain.variants[1].id, tracked: true, onHand: 0 },
  ];
  await origin.inventory.batchSetStock({ counts });
  file = await origin.exportFile();
});
afterAll(() => Promise.all([origin?.dispose(), empty?.dispose()]));

/** All that the read RPCs say, less ids, times and what depends on the shop's currency. */
async function contentsOf(shop: TransferShop) {
  const listed = await shop.catalog.listProducts({});
  const { collections } = await shop.catalog.listCollections({});
  const collectionIds = collections.map(({ id }) => id);
  const { pages } = await shop.catalog.batchListCollectionProducts({ collectionIds });
  const contents = {
    products: await Promise.all(listed.products.map(({ handle }) => shop.product(handle))),
    collections,
    members: pages.map((page) => page.products.map(({ handle }) => handle)),
  };
  const local = /^(id|\w+Id|\w+edAt|price|priceRange|compareAtPrice|cents|compareAtCents)$/;
  const plain = (key, value) => (typeof value === "bigint" ? `${key} ${value}` : value);
  return JSON.parse(
    JSON.stringify(contents, (key, value) => (local.test(key) ? undefined : plain(key, value))),
  );
}

it("changes nothing when an export is imported into its own shop", async () => {
  const unchanged = { created: 0, updated: 0, stockLevels: 0, collections: 0 };
  expect(await origin.importFile(file)).toMatchObject({ products: 3, variants: 6, ...unchanged });
});

it("gives an empty shop the same catalogue and stock, whatever its currency", async () => {
  await empty.importFile(file);
  const contents = await contentsOf(origin);
  expect(contents.products).toHaveLength(3);
  expect(await contentsOf(empty)).toEqual(contents);
});

it("writes no cell that a spreadsheet would run", () => {
  const cells = parse(file).flat();
  expect(cells.filter((cell) => /^\s*[=+\-@]/.test(cell))).toEqual(["-3"]);
  expect(cells).toEqual(expect.arrayContaining([`'${products[0].title}`, "'0012", "'Tis"]));
});
