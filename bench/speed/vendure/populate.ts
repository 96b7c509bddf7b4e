import { setTimeout as pause } from "node:timers/promises";
import { type GeneratedProduct, generateCatalogue } from "../../catalogue.js";
import { colours, sizes } from "../../vocabulary.js";
import { repeat } from "../load/drive.js";
import { shippingCents, taxPercent } from "../shelf.js";
import type { Application, Core, Id, Importer } from "./core.js";

/** The first row of each table, in a new database. */
const firstId = 1;

/** Gives a new Vendure the catalogue, tax, shipping and test payments that Stoa has. */
export async function populate(core: Core, app: Application, count: number): Promise<void> {
  const handler = {
    code: core.dummyPaymentHandler.code,
    arguments: [{ name: "automaticSettle", value: "true" }],
  };
  await app.get(core.Populator).populateInitialData({
    defaultLanguage: "en",
    defaultZone: "Europe",
    countries: [{ name: "United Kingdom", code: "GB", zone: "Europe" }],
    taxRates: [{ name: "Standard", percentage: taxPercent }],
    shippingMethods: [{ name: "Post", price: shippingCents }],
    paymentMethods: [{ name: "Test", handler }],
    collections: [],
  });
  const importer = app.get(core.FastImporterService);
  await importer.initialize();
  const ids = await createOptions(importer);
  const products = generateCatalogue(count);
  await repeat({ count, atOnce: 4, signal: new AbortController().signal }, () =>
    createProduct(importer, products.next().value, ids),
  );
}

/** The job queue must be running. */
export async function buildSearchIndex(core: Core, app: Application): Promise<void> {
  const context = await app.get(core.RequestContextService).create({ apiType: "admin" });
  const { id } = await app.get(core.SearchService).reindex(context);
  const jobs = app.get(core.ConfigService).jobQueueOptions.jobQueueStrategy;
  while (!(await jobs.findOne(id)).isSettled) {
    await pause(250);
  }
  const { state } = await jobs.findOne(id);
  if (state !== "COMPLETED") {
    throw new Error(`Expected a search index, but its job is ${state}.`);
  }
}

/** Gives the ids of the groups by name, and of the options by name and value. */
async function createOptions(importer: Importer): Promise<Map<string, Id>> {
  const ids = new Map<string, Id>();
  for (const [name, values] of Object.entries({ Colour: colours, Size: sizes })) {
    const productOptionGroupId = await importer.createProductOptionGroup(coded(name));
    ids.set(name, productOptionGroupId);
    for (const value of values) {
      const id = await importer.createProductOption({ productOptionGroupId, ...coded(value) });
      ids.set(`${name} ${value}`, id);
    }
  }
  return ids;
}

async function createProduct(importer: Importer, product: GeneratedProduct, ids: Map<string, Id>) {
  const { handle: slug, title: name, descriptionHtml: description, variants } = product;
  const productId = await importer.createProduct({
    enabled: product.published,
    translations: [{ languageCode: "en", name, slug, description }],
  });
  for (const [group, id] of ids) {
    if (variants[0]?.options.some(({ name }) => name === group)) {
      await importer.addOptionGroupToProduct(productId, id);
    }
  }
  for (const { sku, priceCents, stock, options } of variants) {
    const title = options.map(({ value }) => value).join(" / ") || name;
    await importer.createProductVariant({
      productId,
      sku,
      price: priceCents,
      taxCategoryId: firstId,
      stockOnHand: stock ?? 0,
      trackInventory: stock === null ? "FALSE" : "TRUE",
      optionIds: options.map(({ name, value }) => ids.get(`${name} ${value}`)),
      translations: [{ languageCode: "en", name: title }],
    });
  }
}

function coded(name: string) {
  return { code: name.toLowerCase(), translations: [{ languageCode: "en", name }] };
}
