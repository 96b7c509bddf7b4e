import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { ProductSort } from "#proto/catalog/v1/browse_pb";
import { CatalogService } from "#proto/catalog/v1/catalog_pb";
import { type Shop, startShop } from "#test/shop";

let shop: Shop;

beforeAll(async () => {
  shop = await startShop({ components: ["catalog"] });
});
afterAll(() => shop.dispose());

const staff = () => shop.rpc(CatalogService, shop.staffToken);
const withSku = (sku: string) => ({ variants: [{ sku }] });

async function create(title: string, fields: object = {}) {
  return (await staff().createProduct({ product: { title, variants: [{}], ...fields } })).product;
}

async function find(search: string, request: object = {}, client = shop.rpc(CatalogService)) {
  const titles = [];
  for (let after: string | undefined; ; ) {
    const { products, pageInfo } = await client.listProducts({
      ...request,
      filter: { search },
      after,
    });
    titles.push(...products.map(({ title }) => title));
    after = pageInfo.endCursor;
    if (!pageInfo.hasNextPage) {
      return titles;
    }
  }
}

describe("matching", () => {
  const pan = "Baker's 12\" Crêpe Pan";
  beforeAll(async () => {
    await create(pan, { vendor: "Søren", descriptionHtml: "<blockquote>Sizzles.</blockquote>" });
    await create("Enamel Mug", withSku("EM_01-PINE"));
    await create("Wool Rug", withSku("EM_02"));
    await create("100% Linen T-Shirt", { productType: "Tops" });
    await create("Snowboard", { variants: [{ options: [{ name: "Colour", value: "Teal" }] }] });
    await create("青い茶碗とマグカップ");
    await create("USB充电器");
    await create("Чайник");
  });

  it.each([
    ["crepe SOREN", pan],
    ['baker’s 12"', pan],
    ["bakers", pan],
    ["sízz", pan],
    ["MUG  ena", "Enamel Mug"],
    ["mu", "Enamel Mug"],
    ["em_01-pine", "Enamel Mug"],
    ["em01", "Enamel Mug"],
    ["pine", "Enamel Mug"],
    ["EM_02", "Wool Rug"],
    ["％", "100% Linen T-Shirt"],
    ["tshirt", "100% Linen T-Shirt"],
    ["t-shi", "100% Linen T-Shirt"],
    ["shirt tops", "100% Linen T-Shirt"],
    ["teal", "Snowboard"],
    ["茶", "青い茶碗とマグカップ"],
    ["茶碗", "青い茶碗とマグカップ"],
    ["ﾏｸﾞ 青", "青い茶碗とマグカップ"],
    ["器", "USB充电器"],
    ["充电 usb", "USB充电器"],
    ["!mug & (enamel:*)", "Enamel Mug"],
    ["-mug", "Enamel Mug"],
  ])("finds by %s", async (search, title) => {
    expect(await find(search)).toEqual([title]);
  });

  it.each([
    ["mgu", "Enamel Mug"],
    ["umg enaml", "Enamel Mug"],
    ["wolo", "Wool Rug"],
    ["mugs", "Enamel Mug"],
    ["knowboard", "Snowboard"],
    ["snwoborad", "Snowboard"],
    ["чайнек", "Чайник"],
  ])("forgives %s", async (search, title) => {
    expect(await find(search)).toEqual([title]);
  });

  it.each([
    ...["blockquote", "\\", "' or 1=1 --", "mug | rug", "碗茶", "マク"],
    ...["jug", "EM_03", "wxxl"],
  ])("finds nothing by %s", async (search) => {
    expect(await find(search)).toEqual([]);
  });

  it("takes a blank search for none", async () => {
    expect(await find("  ")).toHaveLength(8);
  });

  it("finds any title by itself, first", async () => {
    const unit = fc.oneof(
      fc.string({ unit: "grapheme", minLength: 1, maxLength: 1 }),
      fc.constantFrom(..."ab1 '\\&|!:*()<>\"茶ﷺ"),
    );
    const titles = fc.string({ unit, minLength: 1, maxLength: 40 }).filter((title) => title.trim());
    const property = fc.asyncProperty(titles, async (title) => {
      const { id } = await create(title);
      const { products } = await staff().listProducts({ filter: { search: title }, first: 1 });
      await staff().deleteProduct({ id });
      expect(products[0]?.id).toBe(id);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it("follows a product's changes", async () => {
    const { id } = await create("Gimlet");
    await staff().updateProduct({ id, product: { title: "Auger", variants: [{}] } });
    expect([await find("gimlet"), await find("auger")]).toEqual([[], ["Auger"]]);
    await staff().deleteProduct({ id });
    expect(await find("auger")).toEqual([]);
  });

  it("stores a product with more words than an index entry holds", async () => {
    const character = (index: number) => String.fromCodePoint(0x4e00 + index);
    const pairs = Array.from({ length: 120_000 }, (_, index) =>
      [index % 400, 400 + Math.floor(index / 400)].map(character).join(""),
    );
    const { id } = await create("Almanac", { descriptionHtml: pairs.join("") });
    expect(await find(`almanac ${pairs[0]}`)).toEqual(["Almanac"]);
    await staff().deleteProduct({ id });
  });
});

describe("ranking", () => {
  it("goes from the whole title down to the description, across pages", async () => {
    const ranked = [
      ["Copper Kettle", {}],
      ["Kettle of Copper", {}],
      ["Coppery Kettles", {}],
      ["Tall Kettle", { descriptionHtml: "Of copper." }],
      ["Trivet", { tags: ["kettle", "copper"] }],
      ["Stove", { descriptionHtml: "Boils a copper kettle." }],
    ];
    for (const [title, fields] of ranked) {
      await create(title, fields);
    }
    for (const first of [1, 4]) {
      expect(await find("copper kettle", { first })).toEqual(ranked.map(([title]) => title));
    }
  });

  it("lists each match once, whichever fields its words are in", async () => {
    const field = fc
      .subarray(["elm", "elms", "ash", "elm-ash", "楡木"])
      .map((words) => words.join(" "));
    const samples = fc.sample(fc.tuple(field, field, field), { seed: 1, numRuns: 40 });
    for (const [index, [title, vendor, descriptionHtml]] of samples.entries()) {
      await create(`${title} ${index}`.trim(), { vendor, descriptionHtml });
    }
    for (const search of ["elm", "el", "elms ash", "elm-ash", "楡", "楡木 ash", "ahs elm"]) {
      const byTitle = await find(search, { sort: ProductSort.TITLE, first: 50 });
      expect(byTitle.length).toBeGreaterThan(10);
      expect((await find(search, { first: 7 })).sort()).toEqual(byTitle.sort());
    }
  });

  it("puts a SKU above those that go on from it", async () => {
    await create("Peg", withSku("TP-1"));
    await create("Pole", withSku("TP-10"));
    expect(await find("tp-1")).toEqual(["Peg", "Pole"]);
  });

  it("mixes no near miss with an exact match, under any sort", async () => {
    await create("Boot");
    await create("Boat");
    expect(await find("boot", { sort: ProductSort.TITLE })).toEqual(["Boot"]);
  });

  it("does not let a hidden product stop a correction", async () => {
    await create("Lantern");
    await create("Lantren", { published: false });
    expect(await find("lantren")).toEqual(["Lantern"]);
    expect(await find("lantren", {}, staff())).toEqual(["Lantren"]);
  });

  it("keeps a correction for later pages, when a product with the typo is added", async () => {
    await create("Hammock One");
    await create("Hammock Two");
    const request = { filter: { search: "hamock" }, first: 1 };
    const { pageInfo } = await staff().listProducts(request);
    await create("Hamock");
    const { products } = await staff().listProducts({ ...request, after: pageInfo.endCursor });
    expect(products).toMatchObject([{ title: "Hammock One" }]);
  });
});
