import { type Money, money } from "#platform/money/money";
import type { Image, Variant } from "./product.js";

type PackedMoney = [minorUnits: string, currency: string];

/** An item of `products.variant_list`. Without the names of its fields it is half as long. */
export type PackedVariant = [
  id: string,
  sku: string | null,
  options: [name: string, value: string][],
  prices: PackedMoney[],
  compareAtPrices: PackedMoney[],
  weightGrams: number,
  requiresShipping: boolean,
  taxable: boolean,
  image: Image | null,
];

export function packVariant(variant: Variant): PackedVariant {
  return [
    variant.id,
    variant.sku,
    variant.options.map(({ name, value }) => [name, value]),
    variant.prices.map(packMoney),
    variant.compareAtPrices.map(packMoney),
    variant.weightGrams,
    variant.requiresShipping,
    variant.taxable,
    variant.image,
  ];
}

export function unpackVariant(packed: PackedVariant): Variant {
  return {
    id: packed[0],
    sku: packed[1],
    options: packed[2].map((option) => ({ name: option[0], value: option[1] })),
    prices: packed[3].map(unpackMoney),
    compareAtPrices: packed[4].map(unpackMoney),
    weightGrams: packed[5],
    requiresShipping: packed[6],
    taxable: packed[7],
    image: packed[8],
  };
}

function packMoney({ minorUnits, currency }: Money): PackedMoney {
  return [String(minorUnits), currency];
}

function unpackMoney(packed: PackedMoney): Money {
  return money(BigInt(packed[0]), packed[1]);
}
