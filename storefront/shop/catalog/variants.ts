import type { VariantFragment } from "../operations.generated.js";

type Option = VariantFragment["options"][number];

/** With inventory down the stock is unknown, and checkout decides. */
export function canBuy({ price, stock }: VariantFragment): boolean {
  return price !== null && stock?.inStock !== false;
}

export function hasOption({ options }: VariantFragment, wanted: Option): boolean {
  return options.some(({ name, value }) => name === wanted.name && value === wanted.value);
}

/** Not every combination is sold, so this keeps as many of the other choices as it can. */
export function variantWith(
  variants: VariantFragment[],
  current: VariantFragment,
  wanted: Option,
): VariantFragment | undefined {
  const kept = (variant: VariantFragment) =>
    current.options.filter((option) => hasOption(variant, option)).length;
  return variants
    .filter((variant) => hasOption(variant, wanted))
    .sort((one, other) => kept(other) - kept(one))[0];
}
