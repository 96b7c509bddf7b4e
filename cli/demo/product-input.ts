import type { DemoProduct } from "./data/product.js";
import type { PriceList } from "./prices.js";

type Option = { name: string; value: string };

export function toProductInput(product: DemoProduct & { vendor: string }, priceList: PriceList) {
  const { handle, title, description, vendor, productType, tags } = product;
  const variants = combinationsOf(product.options ?? {}).map((options) =>
    toVariantInput(product, options, priceList),
  );
  const descriptionHtml = `<p>${description}</p>`;
  return { handle, title, descriptionHtml, vendor, productType, tags, variants };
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
