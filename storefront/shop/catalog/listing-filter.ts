import type { ProductFilter, ProductSort } from "../operations.generated.js";

/** A listing's state is its query string, so that it can be shared, reloaded and gone back to. */
export const sorts: { key: string; sort: ProductSort; label: string }[] = [
  { key: "relevance", sort: "RELEVANCE", label: "Best match" },
  { key: "newest", sort: "NEWEST", label: "Newest" },
  { key: "cheapest", sort: "PRICE_ASC", label: "Price, low to high" },
  { key: "dearest", sort: "PRICE_DESC", label: "Price, high to low" },
  { key: "rating", sort: "RATING", label: "Best rated" },
  { key: "title", sort: "TITLE", label: "Name" },
];

export const optionPrefix = "option.";

export function readSort(parameters: URLSearchParams) {
  const usual = parameters.get("q") ? "relevance" : "newest";
  return (
    sorts.find(({ key }) => key === parameters.get("sort")) ??
    sorts.find(({ key }) => key === usual)
  );
}

export function readFilter(parameters: URLSearchParams): ProductFilter {
  const [, minPrice, maxPrice] =
    /^(\d+(?:\.\d+)?)-(\d+(?:\.\d+)?)$/.exec(parameters.get("price") ?? "") ?? [];
  return {
    search: parameters.get("q") || undefined,
    vendors: parameters.getAll("vendor"),
    productTypes: parameters.getAll("type"),
    tags: parameters.getAll("tag"),
    options: [...parameters]
      .filter(([key]) => key.startsWith(optionPrefix))
      .map(([key, value]) => ({ name: key.slice(optionPrefix.length), value })),
    minPrice,
    maxPrice,
    inStock: parameters.has("stock", "in") || undefined,
  };
}

/** The parameters that narrow a listing, besides its search. */
export function facetKeys(parameters: URLSearchParams): string[] {
  const plain = ["vendor", "type", "tag", "price", "stock"];
  return [...parameters.keys()].filter(
    (key) => plain.includes(key) || key.startsWith(optionPrefix),
  );
}

/** Turns one value on or off. A listing has one price band at most. */
export function toggle(parameters: URLSearchParams, key: string, value: string): void {
  if (parameters.has(key, value)) {
    parameters.delete(key, value);
  } else if (key === "price") {
    parameters.set(key, value);
  } else {
    parameters.append(key, value);
  }
  parameters.delete("after");
}
