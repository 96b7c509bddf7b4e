import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { CatalogService } from "#proto/catalog/v1/catalog_pb";
import { InventoryService } from "#proto/inventory/v1/inventory_pb";
import { refusalOf } from "#test/shop";
import { lines, startTransferShop, type TransferShop } from "./transfer-shop.js";

let shop: TransferShop;
beforeAll(async () => {
  shop = await startTransferShop();
});
afterAll(() => shop.dispose());

const older =
  "Handle,Title,Body (HTML),Vendor,Type,Tags,Published,Option1 Name,Option1 Value,Variant SKU," +
  "Variant Grams,Variant Inventory Tracker,Variant Inventory Qty,Variant Inventory Policy," +
  "Variant Price,Variant Compare At Price,Variant Taxable,Image Src,Variant Barcode";
const newer =
  "URL handle,Title,Description,Vendor,Type,Tags,Published on online store,Option1 name," +
  "Option1 value,SKU,Weight value (grams),Inventory tracker,Inventory quantity," +
  "Continue selling when out of stock,Price,Compare-at price,Charge tax,Product image URL,Barcode";

const kettle = (handle: string, header = older) =>
  lines(
    header,
    `${handle},Kettle,"<p>Boils\nfast</p><script>x</script>",Acme,Pots,"tin, camp",TRUE,Size,S,'007,450,shopify,5,deny,19.99,25,false,https://example.com/1.png,123`,
    `${handle}-lid,Lid,,,,,false,Title,Default Title,,0,,0,deny,0,,true,,`,
    `${handle},,,,,,,,L,'007,900,shopify,-2,continue,,,true,,`,
    `${handle},,,,,,,,,,,,,,,,,https://example.com/2.png,`,
  );

const countEvents = async (domain: string) =>
  (await shop.sql(domain, "select count(*) from outbox"))[0].count;

it.each([
  ["older", older],
  ["newer", newer],
])("reads the %s headers, and rows that are not adjacent", async (handle, header) => {
  const report = await shop.importFile(kettle(handle, header));
  expect(report).toMatchObject({ products: 2, variants: 3, created: 2 });
  expect(report.warnings).toEqual([
    "Blank prices, which set no price: 1 (row 4)",
    "New variants without a price, which cannot be bought: 1 (row 2)",
    "SKUs that an earlier row has too, kept as given: 1 (row 4)",
    expect.stringMatching(/^Values not imported from column ".*Barcode": 1 \(row 2\)$/),
  ]);
  expect(await shop.product(handle)).toMatchObject({
    descriptionHtml: "<p>Boils\nfast</p>",
    vendor: "Acme",
    productType: "Pots",
    tags: ["tin", "camp"],
    published: true,
    images: [{ url: "https://example.com/1.png" }, { url: "https://example.com/2.png" }],
    options: [{ name: "Size", values: ["S", "L"] }],
    variants: [
      {
        sku: "007",
        cents: 1999,
        compareAtCents: 2500,
        weightGrams: 450,
        taxable: false,
        onHand: 5,
      },
      { sku: "007", prices: [], onHand: -2, stock: { allowBackorder: true } },
    ],
  });
  expect(await shop.product(`${handle}-lid`)).toMatchObject({
    published: false,
    variants: [{ options: [], cents: 0, onHand: undefined }],
  });
});

describe("importing again", () => {
  it("changes nothing, and emits nothing, for what is the same", async () => {
    await shop.importFile(kettle("same"));
    const before = await shop.product("same");
    const events = [Number(await countEvents("catalog")), await countEvents("inventory")];
    const report = await shop.importFile(kettle("same").replace(",Lid,", ",Cover,"));
    expect(report).toMatchObject({ created: 0, updated: 1, stockLevels: 0 });
    expect(await shop.product("same")).toEqual(before);
    expect(Number(await countEvents("catalog"))).toBe(events[0] + 1);
    expect(await countEvents("inventory")).toBe(events[1]);
  });

  it("changes only the columns, variants and currency that the file has", async () => {
    await shop.importFile(kettle("part"));
    const { variants, updatedAt: _, ...before } = await shop.product("part");
    await shop.importFile(lines("Handle,Option1 Value,Variant Price", "part,l,30"), {
      currency: "EUR",
    });
    const after = await shop.product("part");
    expect(after).toMatchObject({ ...before, priceRanges: [{}, {}], options: [{ name: "Size" }] });
    expect(after.variants).toMatchObject([
      variants[0],
      { id: variants[1].id, onHand: -2, prices: [{ currency: "EUR", minorUnits: 3000n }] },
    ]);
  });

  it("keeps a product's details when its first row is filtered out", async () => {
    await shop.importFile(kettle("tail"));
    await shop.importFile(lines(older, "tail,,,,,,,,XL,,1,,,,40,,true,https://example.com/3.png,"));
    expect(await shop.product("tail")).toMatchObject({
      vendor: "Acme",
      images: [{}, {}, { url: "https://example.com/3.png" }],
      options: [{ name: "Size", values: ["S", "L", "XL"] }],
    });
  });

  it("finds a variant by SKU alone, unless several have it", async () => {
    await shop.importFile(kettle("sku").replace("S,'007", "S,ONLY"));
    await shop.importFile(kettle("sku-twin"));
    await shop.importFile(lines("SKU,Inventory quantity", "ONLY,77"));
    expect((await shop.product("sku")).variants).toMatchObject([{ onHand: 77 }, { onHand: -2 }]);
    expect(await shop.problemsOf(lines("SKU,Price", "007,1"))).toMatchObject([
      { row: 2, column: "SKU", message: expect.stringContaining("Several") },
    ]);
  });

  it("leaves reserved units held, and the ledger summing to the stock", async () => {
    await shop.importFile(kettle("held"));
    const [{ id: variantId }] = (await shop.product("held")).variants;
    const asService = shop.rpc(InventoryService, shop.serviceToken);
    await asService.reserveStock({ orderId: "held", lines: [{ variantId, quantity: 4 }] });
    const { warnings } = await shop.importFile(kettle("held").replace("shopify,5", "shopify,3"));
    expect(warnings).toContainEqual(expect.stringContaining("held for orders"));
    const [{ stock }] = (await shop.product("held")).variants;
    expect(stock).toMatchObject({ variantId, onHand: 3, reserved: 4, available: 0 });
    const { movements } = await shop.inventory.listStockMovements({ variantId });
    expect(movements.map(({ onHandChange }) => onHandChange)).toEqual([-2, 0, 5]);
  });

  it("finishes an import that lost inventory half way", async () => {
    const rows = Array.from({ length: 250 }, (_, n) => `cut-${n},Cut,1,${n + 1}`);
    const file = lines("Handle,Title,Price,Inventory quantity", ...rows);
    const { inventory } = shop.services;
    const batchSetStock = (request, call) =>
      request.dryRun ? inventory.batchSetStock(request, call) : Promise.reject(new Error("Cut"));
    const broken = { ...shop.services, inventory: { batchSetStock } };
    await expect(shop.importFile(file, { shop: broken })).rejects.toThrow("Cut");
    expect(await shop.importFile(file)).toMatchObject({ created: 150, stockLevels: 250 });
    expect((await shop.product("cut-0")).variants).toMatchObject([{ onHand: 1 }]);
  });

  it("doubles nothing when imports race", async () => {
    const reports = await Promise.all([1, 2, 3].map(() => shop.importFile(kettle("race"))));
    expect(reports.reduce((sum, { created }) => sum + created, 0)).toBe(2);
    expect((await shop.product("race")).variants).toMatchObject([{ onHand: 5 }, { onHand: -2 }]);
  });

  it("lets staff edit a product with a repeated SKU, but not add a repeat", async () => {
    await shop.importFile(kettle("edit"));
    const { id, variants } = await shop.product("edit");
    const kept = variants.map((variant) => ({ id: variant.id }));
    const update = (list) =>
      shop.catalog.updateProduct({ id, product: { title: "New", variants: list } });
    expect((await update(kept)).product.variants).toMatchObject([{ sku: "007" }, { sku: "007" }]);
    const added = { sku: "007", options: [{ name: "Size", value: "M" }] };
    expect(await refusalOf(update([...kept, added]))).toMatchObject([{ code: "TAKEN" }]);
  });
});

it("shows in a dry run what would change, and writes nothing", async () => {
  await shop.importFile(kettle("dry"));
  const file = `${kettle("dry").replace("19.99", "5").replace("shopify,5", "shopify,6")}dry-new,New`;
  expect(await shop.importFile(file, { dryRun: true })).toMatchObject({
    stockLevels: 1,
    examples: [
      { handle: "dry", fields: ["variants.prices"] },
      { handle: "dry-new", created: true },
    ],
  });
  expect((await shop.product("dry")).variants[0]).toMatchObject({ cents: 1999, onHand: 5 });
  expect(await shop.product("dry-new")).toBeUndefined();
});

it("reports every error with its row, column and value, and writes nothing", async () => {
  const good = Array.from({ length: 210 }, (_, n) => `good-${n},Good,,,1,,`);
  const problems = await shop.problemsOf(
    lines(
      "Handle,Title,Option1 Name,Option1 Value,Variant Price,Image Src,Published",
      ...good,
      "a,A,,,abc,javascript:go(),maybe",
      "b,B,Size,S,1.005e0,,",
      "b,,,s,-1,,",
      "c,,,,1,,",
      ",D,,,1,,",
      "e/f,E,,,1,,",
      "g,G,,,1,,,5",
    ),
  );
  expect(problems.map(({ row, column, value }) => [row, column, value]).sort()).toEqual([
    [212, "Image Src", "javascript:go()"],
    [212, "Published", "maybe"],
    [212, "Variant Price", "abc"],
    [213, "Variant Price", "1.005e0"],
    [214, "Option1 Value", "s"],
    [214, "Variant Price", "-1"],
    [215, "Title", ""],
    [216, "Handle", ""],
    [217, "Handle", "e/f"],
    [218, undefined, "5"],
  ]);
  expect(await shop.product("good-0")).toBeUndefined();
});

it("takes 2,048 variants in one product, and refuses 2,501", async () => {
  const file = (count: number) =>
    lines(
      "Handle,Title,Option1 Name,Option1 Value,SKU,Price,Inventory quantity",
      ...Array.from({ length: count }, (_, n) => `wide,Wide,Number,${n},WIDE-${n},1,${n}`),
    );
  expect(await shop.importFile(file(2048))).toMatchObject({ variants: 2048, stockLevels: 2048 });
  expect((await shop.product("wide")).variants.at(-1)).toMatchObject({ onHand: 2047 });
  expect((await shop.problemsOf(file(2501)))[0].message).toContain("2500 variants");
});

it("splits products that together pass the limit of a request", async () => {
  const rows = Array.from({ length: 8 }, (_, n) => `long-${n},Long,${"茶 ".repeat(120_000)}`);
  const file = lines("Handle,Title,Description", ...rows, ...rows.map((row) => `x${row}`));
  expect(await shop.importFile(file, { dryRun: true })).toMatchObject({ created: 16 });
});

it("writes a file that it has to read a second time", async () => {
  const padding = `${",".repeat(1000)}\n`.repeat(2200);
  expect(await shop.importFile(kettle("streamed") + padding)).toMatchObject({ created: 2 });
  expect((await shop.product("streamed")).variants).toMatchObject([{ onHand: 5 }, { onHand: -2 }]);
});

it("keeps its RPCs to the staff whose job they are", async () => {
  const as = async (service, role) => shop.rpc(service, await shop.staffTokenWith(role));
  const viewer = await as(CatalogService, "VIEWER");
  await expect(viewer.importProducts({})).rejects.toThrow("CATALOG");
  await expect(viewer.importCollection({ title: "A" })).rejects.toThrow("CATALOG");
  await expect((await as(InventoryService, "VIEWER")).batchSetStock({})).rejects.toThrow("CATALOG");
  await expect(shop.rpc(CatalogService).exportProducts({})).rejects.toThrow("token");
  await expect(shop.rpc(CatalogService).getExportLayout({})).rejects.toThrow("token");
  expect((await viewer.getExportLayout({})).shopCurrency).toBe("USD");
  const counts = [{ variantId: "unknown", tracked: true }];
  const clerk = await as(InventoryService, "CATALOG");
  expect(await refusalOf(clerk.batchSetStock({ counts }))).toMatchObject([
    { code: "NOT_FOUND", field: ["counts", "0", "variantId"] },
  ]);
});
