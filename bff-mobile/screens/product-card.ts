import type { CardFragment } from "../operations.generated.js";

export function toCard(product: CardFragment) {
  return { ...product, price: product.priceRange?.min.amount, picture: product.images[0] };
}

export function currencyOf(products: CardFragment[] | null | undefined): string | undefined {
  return products?.find(({ priceRange }) => priceRange)?.priceRange?.min.currency;
}
