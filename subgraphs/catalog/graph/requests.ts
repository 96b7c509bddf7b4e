// Protobuf cannot tell an empty list from an absent one, so a flag goes with a list that clears.
import type { CollectionInput, MoneyInput, ProductInput } from "./types.generated.js";

export function toProductInput(input: ProductInput) {
  return {
    ...input,
    clearTags: isEmpty(input.tags),
    clearImages: isEmpty(input.images),
    variants: input.variants.map((variant) => ({
      ...withCompareAtFlag(variant),
      clearOptions: isEmpty(variant.options),
    })),
  };
}

export function withCompareAtFlag<Input extends { compareAtPrices?: MoneyInput[] }>(input: Input) {
  return { ...input, clearCompareAtPrices: isEmpty(input.compareAtPrices) };
}

export function toCollectionInput(input: CollectionInput) {
  return { ...input, clearProductIds: isEmpty(input.productIds) };
}

function isEmpty(list?: unknown[]): boolean {
  return list?.length === 0;
}
