import type { DemoProduct } from "./data/product.js";
import { pictureOf, picturesOf } from "./pictures.js";
import type { PriceList } from "./prices.js";

type Option = { name: string; value: string };

export function toProductInput(
  product: DemoProduct & { vendor: string },
  priceList: PriceList,
  webUrl?: string,
) {
  const { handle, title, description, vendor, productType, tags } = product;
  const variants = combinationsOf(product.options ?? {}).map((options) => {
    const colour = options.find(({ name }) => name === "Colour")?.value;
    const image = webUrl && colour ? pictureOf(product, webUrl, colour) : undefined;
    return { ...toVariantInput(product, options, priceList), image };
  });
  const images = webUrl ? picturesOf(product, webUrl) : [];
  const descriptionHtml = `<p>${description}</p>`;
  return { handle, title, descriptionHtml, vendor, productType, tags, images, variants };
}

function toVariantInput(product: DemoProduct, options: Option[], priceList: PriceList) {
  const values = options.map(({ value }) => value);
  const extra = values.reduce((total, value) => total + (product.extraDollars?.[value] ?? 0), 0);
  return {
    sku: [product.handle, ...values].join("-").replaceAll(" ", "-").toUpperCase(),
    options,
    prices: priceList(product.dollars + extra),
    compareAtPrices: product.wasDollars ? priceList(product.wasDollars + extra) : [],
    weightGrams: product.grams,
    requiresShipping: product.grams > 0,
  };
}

function combinationsOf(options: Record<string, string[]>): Option[][] {
  return Object.entries(options).reduce<Option[][]>(
    (combinations, [name, values]) =>
      combinations.flatMap((earlier) => values.map((value) => [...earlier, { name, value }])),
    [[]],
  );
}
