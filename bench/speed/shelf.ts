// What a shop must hold, worked out from the generated catalogue and never from a shop's answers.
import { type GeneratedProduct, type GeneratedVariant, generateCatalogue } from "../catalogue.js";
import { createRandom } from "../random.js";

export const pageSize = 24;
export const taxPercent = 20;
export const shippingCents = 500;

export type Shelf = ReturnType<typeof createShelf>;

/** Units by SKU. */
export type Sold = Record<string, number>;

/** What is optional, here and below, is absent where a request does not ask for it. */
export interface SeenProduct {
  handle: string;
  title: string;
  descriptionHtml?: string;
  variants: SeenVariant[];
}

export interface SeenVariant {
  sku: string;
  priceCents: number;
  stock?: SeenStock;
}

export interface SeenStock {
  inStock: boolean;
  available?: number | null;
}

/** What a grid shows of a product, where it has no variants. */
export interface SeenCard {
  handle: string;
  title: string;
  lowestCents: number;
  inStock?: boolean;
}

export function createShelf(count: number, soldEarlier: Sold = {}) {
  const products = [...generateCatalogue(count)].filter(({ published }) => published);
  const byHandle = new Map(products.map((product) => [product.handle, product]));
  const bySku = new Map(
    products.flatMap(({ variants }) => variants).map((each) => [each.sku, each]),
  );
  const tracked = [...bySku.values()].filter(({ stock }) => stock);
  const taken = new Map<string, number>();
  const random = createRandom(1);
  const atStart = ({ sku, stock }: GeneratedVariant) => stock && stock - (soldEarlier[sku] ?? 0);
  const atLeast = (variant: GeneratedVariant) =>
    (atStart(variant) ?? 0) - (taken.get(variant.sku) ?? 0);

  function find(seen: { handle: string; title: string }, handle: string): GeneratedProduct {
    const product = byHandle.get(handle);
    if (!product) {
      throw new Error(`Expected a published product, but got ${handle}.`);
    }
    expectSame("the handle", handle, seen.handle);
    expectSame(`the title of ${handle}`, product.title, seen.title);
    return product;
  }

  function checkVariant({ sku, priceCents }: GeneratedVariant, seen?: SeenVariant): void {
    expectSame("a variant", sku, seen?.sku);
    expectSame(`the price of ${sku}`, priceCents, seen?.priceCents);
    if (seen?.stock) {
      checkStock(seen.stock, sku);
    }
  }

  function checkStock({ inStock, available }: SeenStock, sku: string): void {
    const variant = bySku.get(sku);
    if (!variant) {
      throw new Error(`Expected a published variant, but got ${sku}.`);
    }
    expectSame(`whether ${sku} is in stock`, variant.stock !== 0, inStock);
    const most = atStart(variant);
    // Checkouts that are under way may or may not have taken their units yet.
    const isInRange = most && available && available <= most && available >= atLeast(variant);
    if (available !== undefined && !isInRange) {
      expectSame(`the stock of ${sku}`, most, available);
    }
  }

  /** The last unit is never sold, so that what was in stock stays so. */
  function takeUnit(other?: GeneratedVariant): GeneratedVariant {
    const start = random.between(0, tracked.length - 1);
    for (let step = 0; step < tracked.length; step++) {
      const variant = tracked[(start + step) % tracked.length];
      if (variant && variant !== other && atLeast(variant) > 1) {
        taken.set(variant.sku, (taken.get(variant.sku) ?? 0) + 1);
        return variant;
      }
    }
    throw new Error("The catalogue is sold out. Use more --products, or fewer --seconds.");
  }

  return {
    handles: [...byHandle.keys()],
    taken: (): Sold => Object.fromEntries(taken),
    checkStock,

    checkProduct(seen: SeenProduct, handle: string): void {
      const { variants, descriptionHtml } = find(seen, handle);
      if (seen.descriptionHtml !== undefined) {
        expectSame(`the description of ${handle}`, descriptionHtml, seen.descriptionHtml);
      }
      expectSame(`the number of variants of ${handle}`, variants.length, seen.variants.length);
      for (const variant of variants) {
        checkVariant(
          variant,
          seen.variants.find(({ sku }) => sku === variant.sku),
        );
      }
    },

    checkCard(seen: SeenCard, handle: string): void {
      const { variants } = find(seen, handle);
      const lowestCents = Math.min(...variants.map(({ priceCents }) => priceCents));
      const inStock = variants.some(({ stock }) => stock !== 0);
      expectSame(`the lowest price of ${handle}`, lowestCents, seen.lowestCents);
      if (seen.inStock !== undefined) {
        expectSame(`whether ${handle} is in stock`, inStock, seen.inStock);
      }
    },

    /** One unit each of two tracked variants, and what they cost with tax and shipping. */
    takeBasket() {
      const first = takeUnit();
      const second = takeUnit(first);
      const withTax = ({ priceCents }: GeneratedVariant) =>
        priceCents + Math.round((priceCents * taxPercent) / 100);
      const totalCents = withTax(first) + withTax(second) + shippingCents;
      return { skus: [first.sku, second.sku], totalCents };
    },
  };
}

/** Checks that a page holds these products, in this order. */
export function checkPage<Seen>(
  seen: readonly Seen[],
  handles: readonly string[],
  check: (seen: Seen, handle: string) => void,
): void {
  expectSame("the length of a page", handles.length, seen.length);
  for (const [index, product] of seen.entries()) {
    check(product, handles[index] ?? "");
  }
}

/** Checks that the pages hold every published product once, and gives those that are full. */
export function fullPagesOf<Page extends { handles: string[] }>(shelf: Shelf, pages: Page[]) {
  const listed = pages.flatMap(({ handles }) => handles).sort();
  expectSame("the number of listed products", shelf.handles.length, listed.length);
  for (const [index, handle] of shelf.handles.toSorted().entries()) {
    expectSame("a listed product", handle, listed[index]);
  }
  return pages.filter(({ handles }) => handles.length === pageSize);
}

export function expectSame(what: string, expected: unknown, got: unknown): void {
  if (expected !== got) {
    const [wanted, seen] = [expected, got].map((value) => JSON.stringify(value));
    throw new Error(`Expected ${what} to be ${wanted}, but got ${seen}.`);
  }
}
