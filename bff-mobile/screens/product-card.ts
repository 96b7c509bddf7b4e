import type { CardFragment } from "../operations.generated.js";

export function toCard(product: CardFragment) {
  const lowest = product.priceRange?.min;
  return {
    ...product,
    price: lowest?.amount,
    currency: lowest?.currency,
    picture: product.images[0],
  };
}
