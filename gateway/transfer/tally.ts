import type { ImportedProduct } from "#proto/catalog/v1/transfer_pb";

/** What an import changed, or in a dry run would change. */
export interface Changes {
  products: number;
  variants: number;
  created: number;
  updated: number;
  stockLevels: number;
  collections: number;
  /** The first hundred products that change. A new one has no fields. */
  examples: { handle: string; created: boolean; fields: string[] }[];
}

export type Tally = ReturnType<typeof createTally>;

export function createTally() {
  const counts = { variants: 0, created: 0, updated: 0, stockLevels: 0, collections: 0 };
  const examples: Changes["examples"] = [];
  // Rows that go by SKU may reach one product many times.
  const hasChanged = new Map<string, boolean>();

  return {
    counts,
    add({ id, handle, created, changedFields: fields, variantIds }: ImportedProduct): void {
      const isChanged = created || fields.length > 0;
      counts.variants += created ? Math.max(1, variantIds.length) : variantIds.length;
      if (isChanged && !hasChanged.get(id)) {
        counts[created ? "created" : "updated"] += 1;
        if (examples.length < 100) {
          examples.push({ handle, created, fields });
        }
      }
      hasChanged.set(id, isChanged || hasChanged.get(id) === true);
    },
    changes: (): Changes => ({ products: hasChanged.size, ...counts, examples }),
  };
}

export function changesAnything({ created, updated, stockLevels, collections }: Changes): boolean {
  return created + updated + stockLevels + collections > 0;
}
