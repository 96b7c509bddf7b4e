import { stringify } from "csv-stringify/sync";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import iconv from "iconv-lite";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { lines, startTransferShop, type TransferShop } from "./transfer-shop.js";

let shop: TransferShop;
beforeAll(async () => {
  shop = await startTransferShop();
});
afterAll(() => shop.dispose());

describe("a file as people save it", () => {
  const header = ["Handle", "Title", "Body (HTML)", "Variant Price", "Variant Inventory Qty"];
  const cup = ["cup", "Café cup", 'One; "two",\nthree', 1234.5, 12];
  const csv = (rows, options = {}) => stringify(rows, options);
  const clean = csv([header, cup]);
  const priced = (price: string) => csv([header, cup.with(3, price)], { delimiter: ";" });

  it.each([
    ["clean", () => clean],
    ["with a byte-order mark", () => `\ufeff${clean}`],
    ["in UTF-16", () => iconv.encode(clean, "utf-16le", { addBOM: true })],
    ["in UTF-16 without a mark", () => iconv.encode(clean, "utf-16be")],
    ["in Windows-1252", () => iconv.encode(clean, "windows-1252")],
    ["with accents apart", () => clean.normalize("NFD")],
    ["with tabs", () => csv([header, cup], { delimiter: "\t" })],
    ["with a decimal comma and a sep line", () => `sep=;\n${priced("1.234,50")}`],
    ["with a currency sign", () => priced("$1,234.50")],
    ["with a currency code", () => priced("1\u00a0234,5 USD")],
    ["with Windows line ends", () => clean.replaceAll("\n", "\r\n")],
    ["with old Mac line ends", () => clean.replaceAll("\n", "\r")],
    ["with loose headers", () => csv([header.map((name) => ` ${name.toUpperCase()} `), cup])],
    ["with a title and empty rows", () => `Title,"My shop"\n\n${csv([header, [], cup])},,,,\n`],
    ["as a workbook", () => writeWorkbook([["Products"], header, cup]).toBuffer()],
  ])("gives the same product %s", async (_form, save) => {
    await shop.importFile(csv([header, ["cup", "Other", "", 1, 1]]));
    expect(await shop.importFile(await save())).toMatchObject({ updated: 1, warnings: [] });
    expect(await shop.product("cup")).toMatchObject({
      title: "Café cup",
      descriptionHtml: 'One; "two",\nthree',
      variants: [{ cents: 123_450, onHand: 12 }],
    });
  });

  it("counts a workbook's error cells, which read as blank", async () => {
    const parts = unzipSync(await writeWorkbook([header, cup]).toBuffer());
    const path = "xl/worksheets/sheet1.xml";
    const broken = '<c r="E2" t="e"><v>#REF!</v></c>';
    parts[path] = strToU8(strFromU8(parts[path]).replace(/<c r="E2".*?<\/c>/, broken));
    const { warnings } = await shop.importFile(Buffer.from(zipSync(parts)));
    expect(warnings).toEqual(["Cells that show an error such as #REF!, read as blank: 1"]);
  });

  const russian = iconv.encode(csv([header, cup.with(1, "Чашка")]), "windows-1251");

  it.each([
    ["--decimal point", priced("1,234"), { decimal: "point" }, { variants: [{ cents: 123_400 }] }],
    ["--encoding", russian, { encoding: "windows-1251" }, { title: "Чашка" }],
    ["--currency", priced("9,50 €"), { currency: "EUR" }, { priceRanges: [{}, {}] }],
  ])("names %s where that settles it", async (flag, file, options, expected) => {
    expect((await shop.problemsOf(file))[0].message).toContain(flag);
    await shop.importFile(file, options);
    expect(await shop.product("cup")).toMatchObject(expected);
  });

  it.each([
    ["is empty", ""],
    ["no rows", csv([header])],
    ["No row is the header", "a,b\n1,2\n"],
    ["never closed", `${clean}mug,"Mug`],
    ["means the same", "Handle,Price,Variant Price\na,1,2"],
    ["partly UTF-8", Buffer.concat([Buffer.from(clean), Buffer.from("b,B\xe9b", "latin1")])],
    ["not a readable .xlsx", Buffer.from("PK\x03\x04 and no more")],
  ])("is refused with: %s", async (message, file) => {
    expect((await shop.problemsOf(file))[0].message).toContain(message);
  });

  it("is refused unread when it is too large", async () => {
    const source = { size: 257 * 2 ** 20, open: () => expect.unreachable() };
    expect((await shop.problemsOf("", { source }))[0].message).toContain("256 MB");
  });
});

describe("a WooCommerce file", () => {
  const file = lines(
    "ID,Type,SKU,Name,Published,Description,In stock?,Stock,Weight (lbs),Sale price,Regular price,Categories,Parent,Attribute 1 name,Attribute 1 value(s)",
    "11,variation,TENT-2,Tent - 2,1,,1,4,,80,100,,TENT,Sleeps,2",
    "12,variation,,Tent - 3,1,,0,,3,,120,,id:10,Sleeps,3",
    "13,variation,,Tent - 4,0,,1,,,,140,,id:10,Sleeps,4",
    '10,variable,TENT,Tent,1E+00,Dry\\nand light,1,,2,,,"Camp > Tents, Sale",,Sleeps,"2, 3, 4"',
    '20,"simple, virtual",MAP,Map,-1,,1,,,,5,Camp,,,',
    "21,simple,,Map,1,,1,,,,6,,,,",
    "30,grouped,SET,Set,1,,1,,,,,,,,",
    "31,external,FAR,Far,1,,1,,,,9,,,,",
  );

  it("is read with variations before their parent, and says what it skips", async () => {
    expect(await shop.importFile(file)).toMatchObject({
      products: 3,
      variants: 4,
      warnings: [
        'Skipped products of the type "external": 1 (row 9)',
        'Skipped products of the type "grouped": 1 (row 8)',
        "Skipped variations that are disabled: 1 (row 4)",
      ],
    });
    expect(await shop.product("tent")).toMatchObject({
      descriptionHtml: "Dry\nand light",
      productType: "Tents",
      options: [{ name: "Sleeps", values: ["2", "3"] }],
      variants: [
        { cents: 8000, compareAtCents: 10_000, weightGrams: 907, onHand: 4 },
        { cents: 12_000, compareAtCents: undefined, weightGrams: 1361, onHand: 0 },
      ],
    });
    expect(await shop.product("map")).toMatchObject({
      published: false,
      variants: [{ requiresShipping: false, onHand: undefined }],
    });
    expect((await shop.product("map-2")).variants).toMatchObject([{ cents: 600 }]);
    const productIds = [(await shop.product("tent")).id];
    const { memberships } = await shop.catalog.batchGetMemberships({ productIds });
    const handles = memberships.map(({ collection }) => collection.handle);
    expect(handles).toEqual(["camp", "camp-tents", "sale"]);
  });

  it("finds its products again after a new name or SKU, and from a few columns", async () => {
    await shop.importFile(file);
    const changed = file.replace(",Tent,", ",Shelter,").replace(",MAP,", ",CHART,");
    expect(await shop.importFile(changed)).toMatchObject({ created: 0, updated: 2 });
    await shop.importFile(lines("SKU,Name,Stock", "TENT-2,Shelter - 2,9", "CHART,Chart,1"));
    expect(await shop.product("tent")).toMatchObject({
      title: "Shelter",
      variants: [{ onHand: 9, cents: 8000 }, { onHand: 0 }],
    });
    expect(await shop.product("map")).toMatchObject({ title: "Chart", variants: [{ onHand: 1 }] });
  });

  it("keeps apart products that share an ID across stores, or a SKU in one", async () => {
    await shop.importFile(file);
    const other = lines("ID,Type,SKU,Name", "10,simple,AXE,Axe", "40,simple,AXE,Axe");
    expect(await shop.importFile(other)).toMatchObject({ created: 2 });
    expect(await shop.importFile(other)).toMatchObject({ products: 2, created: 0, updated: 0 });
  });

  it("ignores a sale that is over, and refuses a variation without a product", async () => {
    const header = "Type,SKU,Name,Sale price,Regular price,Date sale price ends,Parent";
    await shop.importFile(lines(header, "simple,PEG,Peg,1,2,2001-01-01 0:00:00,"));
    expect((await shop.product("peg")).variants).toMatchObject([{ cents: 200 }]);
    expect(await shop.problemsOf(lines(header, "variation,X,X,,2,,NOBODY"))).toMatchObject([
      { row: 2, column: "Parent", value: "NOBODY" },
    ]);
  });
});
