import { type Money, money } from "#platform/money/money";
import type { Violation } from "#platform/rpc/refusal";
import type { Image, Variant, VariantOption } from "../product.js";
import { repeatedIndexes } from "../repeats.js";
import { byUniqueKey, combinationOf, comparable, newVariant } from "../revise-variants.js";
import type { ImagePatch, PricePatch, VariantPatch } from "./patch.js";

type Identity = Pick<VariantPatch, "options" | "sku">;

// Files have blank and repeated SKUs, so options come first. The later two let them be renamed.
const identityKeys: ((variant: Identity) => string | undefined)[] = [
  ({ options }) => (options.length > 0 ? combinationOf(named(options, [])) : undefined),
  ({ options }) =>
    options.length > 0 ? JSON.stringify(options.map(({ value }) => comparable(value))) : undefined,
  ({ sku }) => sku ?? undefined,
  ({ options, sku }) => (options.length === 0 && !sku ? "plain" : undefined),
];

/** `patched` has one variant for each patch, and `others` the stored ones that none is about. */
export function patchVariants(stored: Variant[], patches: VariantPatch[]) {
  const matches = matchVariants(stored, patches);
  const claimed = new Set(matches.values());
  const patched = patches.map((patch) => {
    const before = matches.get(patch);
    return patchVariant(before ?? newVariant(), patch, (before ?? stored[0])?.options ?? []);
  });
  const others = stored.filter((variant) => !claimed.has(variant));
  return { patched, others, all: inOrder(stored, patched, others) };
}

/** Their paths are those of the patches. */
export function variantViolations(patched: Variant[], others: Variant[]): Violation[] {
  const keys = [...others, ...patched].map(({ options, sku }) =>
    options.length > 0 ? combinationOf(options) : JSON.stringify({ sku }),
  );
  const repeated = new Set(repeatedIndexes(keys).map((index) => index - others.length));
  const haveOptions = others.length > 0 && others.every(({ options }) => options.length > 0);
  return patched.flatMap(({ options }, index): Violation[] => {
    const at = (message: string, ...path: (string | number)[]): Violation[] => [
      { code: "INVALID", field: ["variants", index, "options", ...path].map(String), message },
    ];
    const unnamed = options.findIndex(({ name }) => name === "");
    const [twice] = repeatedIndexes(options.map(({ name }) => comparable(name)));
    if (unnamed >= 0) {
      return at("Give this option a name.", unnamed, "value");
    }
    if (twice !== undefined) {
      return at("Give each option once.", twice, "name");
    }
    if (options.length === 0 && haveOptions) {
      return at("This product has several variants. Say which, by its options or its SKU.");
    }
    return repeated.has(index) ? at("Another variant of this product has the same options.") : [];
  });
}

export function patchImage(patch: ImagePatch, stored?: Image | null): Image {
  const before = stored?.url === patch.url ? stored : undefined;
  return {
    url: patch.url,
    alt: patch.alt === undefined ? before?.alt : (patch.alt ?? undefined),
    width: patch.width ?? before?.width,
    height: patch.height ?? before?.height,
  };
}

function matchVariants(stored: Variant[], patches: VariantPatch[]): Map<VariantPatch, Variant> {
  const matches = new Map<VariantPatch, Variant>();
  const unclaimed = new Set(stored);
  for (const keyOf of identityKeys) {
    const candidates = byUniqueKey(stored, keyOf);
    for (const [key, patch] of byUniqueKey(patches, keyOf)) {
      const variant = candidates.get(key);
      if (variant && !matches.has(patch) && unclaimed.delete(variant)) {
        matches.set(patch, variant);
      }
    }
  }
  const [only] = stored;
  const [first] = patches;
  if (only && first && stored.length === 1 && matches.size === 0 && continues(only, patches)) {
    matches.set(first, only);
  }
  return matches;
}

/** A lone variant needs no naming, and one without options becomes the first that has them. */
function continues(only: Variant, patches: VariantPatch[]): boolean {
  const haveOptions = patches.every(({ options }) => options.length > 0);
  return haveOptions ? only.options.length === 0 : patches.length === 1;
}

function patchVariant(before: Variant, patch: VariantPatch, model: VariantOption[]): Variant {
  const { image } = patch;
  return {
    id: before.id,
    sku: patch.sku === undefined ? before.sku : patch.sku,
    options: patch.options.length > 0 ? named(patch.options, model) : before.options,
    prices: patchPrices(before.prices, patch.prices),
    compareAtPrices: patchPrices(before.compareAtPrices, patch.compareAtPrices),
    weightGrams: patch.weightGrams ?? before.weightGrams,
    requiresShipping: patch.requiresShipping ?? before.requiresShipping,
    taxable: patch.taxable ?? before.taxable,
    image: image === undefined ? before.image : image && patchImage(image, before.image),
  };
}

function named(options: VariantPatch["options"], model: VariantOption[]): VariantOption[] {
  return options.map(({ name, value }, index) => ({
    name: name ?? model[index]?.name ?? "",
    value,
  }));
}

function patchPrices(stored: Money[], patches: PricePatch[]): Money[] {
  const prices = new Map(stored.map((price) => [price.currency, price]));
  for (const { currency, minorUnits } of patches) {
    if (minorUnits === undefined) {
      prices.delete(currency);
    } else {
      prices.set(currency, money(minorUnits, currency));
    }
  }
  return [...prices.values()];
}

/** Only patches that cover every variant can say what their order is. */
function inOrder(stored: Variant[], patched: Variant[], others: Variant[]): Variant[] {
  const variants = others.length > 0 ? [...stored, ...patched] : patched;
  return [...new Map(variants.map((variant) => [variant.id, variant])).values()];
}
