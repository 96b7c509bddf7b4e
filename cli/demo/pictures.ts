import type { DemoProduct } from "./data/product.js";

/** The web BFF serves these from the drawings in storefront/demo-pictures/. */
export function pictureOf(product: DemoProduct, webUrl: string, colour?: string) {
  const name = colour ? `${product.handle}-${colour.toLowerCase()}` : product.handle;
  return {
    url: new URL(`/demo/${name}.svg`, webUrl).href,
    alt: colour ? `${product.title} in ${colour}` : product.title,
    width: 800,
    height: 800,
  };
}

/** One for each colour. */
export function picturesOf(product: DemoProduct, webUrl: string) {
  const colours = product.options?.Colour ?? [undefined];
  return colours.map((colour) => pictureOf(product, webUrl, colour));
}
