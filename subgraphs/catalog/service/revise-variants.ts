import type { Violation } from "#platform/rpc/refusal";
import { newId } from "#platform/validation/ids";
import type { VariantChanges } from "./inputs.js";
import type { Variant, VariantOption } from "./product.js";
import { repeatedIndexes } from "./repeats.js";

type Identity = Partial<Pick<Variant, "id" | "sku" | "options">>;

// From the surest sign to the weakest. The last lets an option be renamed.
const identityKeys: ((variant: Identity) => string | undefined)[] = [
  ({ id }) => id,
  ({ sku }) => sku ?? undefined,
  ({ options = [] }) => combinationOf(options),
  ({ options = [] }) => JSON.stringify(options.map(({ value }) => comparable(value))),
];

/** The variants after a change. Those that continue a stored one keep its id and unsaid fields. */
export function reviseVariants(stored: Variant[], changes: VariantChanges[]): Variant[] {
  const matches = matchVariants(stored, changes);
  return changes.map((change) => {
    const before = matches.get(change) ?? newVariant();
    return {
      id: before.id,
      sku: change.sku === undefined ? before.sku : change.sku,
      options: change.options ?? before.options,
      prices: change.prices,
      compareAtPrices: change.compareAtPrices ?? before.compareAtPrices,
      weightGrams: change.weightGrams ?? before.weightGrams,
      requiresShipping: change.requiresShipping ?? before.requiresShipping,
      taxable: change.taxable ?? before.taxable,
      image: change.image === undefined ? before.image : change.image,
    };
  });
}

export function unknownIdViolations(stored: Variant[], changes: VariantChanges[]): Violation[] {
  const known = new Set(stored.map(({ id }) => id));
  return changes.flatMap(({ id }, index) =>
    id === undefined || known.has(id)
      ? []
      : [violation("NOT_FOUND", [index, "id"], "This product has no such variant.")],
  );
}

/** Variants without options are told apart by their SKUs. */
export function combinationViolations(variants: Variant[]): Violation[] {
  const keys = variants.map(({ options, sku }) =>
    options.length === 0 && sku !== null ? undefined : combinationOf(options),
  );
  return repeatedIndexes(keys).map((index) =>
    violation("INVALID", [index, "options"], "Another variant has these same options."),
  );
}

/** An import may repeat a SKU, so a variant can always keep the one that it has. */
export function skuViolations(
  stored: Variant[],
  variants: Variant[],
  takenSkus: ReadonlySet<string>,
): Violation[] {
  const storedSkus = new Map(stored.map(({ id, sku }) => [id, sku]));
  const keepsSku = ({ id, sku }: Variant) => storedSkus.get(id) === sku;
  const kept = new Set(variants.filter(keepsSku).map(({ sku }) => sku));
  const repeated = new Set(repeatedIndexes(variants.map(({ sku }) => sku ?? undefined)));
  return variants.flatMap((variant, index) => {
    const { sku } = variant;
    const isTaken = sku !== null && (repeated.has(index) || kept.has(sku) || takenSkus.has(sku));
    return isTaken && !keepsSku(variant)
      ? [violation("TAKEN", [index, "sku"], "Another variant has this SKU.")]
      : [];
  });
}

function matchVariants(stored: Variant[], changes: VariantChanges[]) {
  const matches = new Map<VariantChanges, Variant>();
  const unclaimed = new Set(stored);
  for (const keyOf of identityKeys) {
    const candidates = byUniqueKey(stored, keyOf);
    for (const change of changes.filter((candidate) => !matches.has(candidate))) {
      const variant = candidates.get(keyOf(change));
      if (variant && unclaimed.delete(variant)) {
        matches.set(change, variant);
      }
    }
  }
  return matches;
}

/** A key that several variants share says nothing about which is meant. */
export function byUniqueKey<Item>(variants: Item[], keyOf: (variant: Item) => string | undefined) {
  const keys = variants.map(keyOf);
  const byKey = new Map(variants.map((variant, index) => [keys[index], variant]));
  byKey.delete(undefined);
  for (const index of repeatedIndexes(keys)) {
    byKey.delete(keys[index]);
  }
  return byKey;
}

export function combinationOf(options: VariantOption[]): string {
  const pairs = options.map(({ name, value }) => JSON.stringify([name, value].map(comparable)));
  return pairs.sort().join();
}

export function comparable(text: string): string {
  return text.normalize("NFC").toLowerCase();
}

export function newVariant(): Variant {
  return {
    id: newId("variant"),
    sku: null,
    options: [],
    prices: [],
    compareAtPrices: [],
    weightGrams: 0,
    requiresShipping: true,
    taxable: true,
    image: null,
  };
}

function violation(code: Violation["code"], path: [number, string], message: string): Violation {
  return { code, field: ["product", "variants", ...path.map(String)], message };
}
