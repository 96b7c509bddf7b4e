// A made-up catalogue for every benchmark. A seed always gives the same one.
import { createRandom, type Random } from "./random.js";
import * as words from "./vocabulary.js";

export interface GeneratedProduct {
  handle: string;
  title: string;
  descriptionHtml: string;
  published: boolean;
  vendor: string;
  productType: string;
  tags: string[];
  images: { url: string; alt: string }[];
  variants: GeneratedVariant[];
}

export interface GeneratedVariant {
  sku: string;
  options: { name: string; value: string }[];
  /** In US cents. */
  priceCents: number;
  compareAtCents: number | null;
  weightGrams: number;
  /** Null where it is untracked. */
  stock: number | null;
}

/** It is in every description, as a shop's own small print is. */
export const wordInEveryProduct = "returns";

// Colours by sizes, taken in turn: any ten products in a row have 37 variants.
const grids = [
  [1, 1],
  [2, 2],
  [1, 5],
  [3, 1],
  [2, 3],
  [1, 1],
  [2, 4],
  [1, 4],
  [2, 1],
  [1, 3],
] as const;

/** Products one at a time, so that a large catalogue need not fit in memory. */
export function* generateCatalogue(count: number, seed = 1): Generator<GeneratedProduct> {
  const random = createRandom(seed);
  for (let index = 0; index < count; index++) {
    yield generateProduct(random, index);
  }
}

function generateProduct(random: Random, index: number): GeneratedProduct {
  const noun = random.zipf(words.nouns);
  const vendor = random.zipf(words.vendors);
  const title = random.chance(0.05) ? unspacedTitle(random) : spacedTitle(random, noun);
  const handle = `${noun}-${index + 1}`;
  const style = `${vendor.slice(0, 3).toUpperCase()}-${100_000 + index}`;
  return {
    handle,
    title,
    descriptionHtml: description(random),
    published: random.chance(0.98),
    vendor,
    productType: words.capitalized(noun),
    tags: [...new Set(times(random.between(1, 6), () => random.zipf(words.tags)))],
    images: times(random.between(1, 3), (place) => ({
      url: `https://images.example.com/${handle}-${place + 1}.jpg`,
      alt: title,
    })),
    variants: variants(random, style, optionSets(random, index)),
  };
}

function spacedTitle(random: Random, noun: string): string {
  const parts = [
    ...(random.chance(0.8) ? [random.zipf(words.names)] : []),
    ...(random.chance(0.7) ? [random.zipf(words.adjectives)] : []),
    ...(random.chance(0.7) ? [random.zipf(words.materials)] : []),
    noun,
  ];
  return parts.map(words.capitalized).join(" ");
}

function unspacedTitle(random: Random): string {
  const adjectives = times(random.between(1, 2), () => random.zipf(words.unspacedAdjectives));
  return [...new Set(adjectives), random.zipf(words.unspacedNouns)].join("");
}

function description(random: Random): string {
  const sentence = () => times(random.between(7, 15), () => random.zipf(words.prose)).join(" ");
  const sentences = times(random.between(2, 8), () => `${words.capitalized(sentence())}.`);
  return `<p>${sentences.join(" ")}</p><p>Free ${wordInEveryProduct} for 30 days.</p>`;
}

function optionSets(random: Random, index: number): GeneratedVariant["options"][] {
  const [colourCount, sizeCount] = grids[index % grids.length] ?? grids[0];
  const axis = (name: string, values: string[], count: number) => {
    const start = random.between(0, values.length - count);
    return count > 1 ? values.slice(start, start + count).map((value) => [{ name, value }]) : [[]];
  };
  const sizes = axis("Size", words.sizes, sizeCount);
  return axis("Colour", words.colours, colourCount).flatMap((colour) =>
    sizes.map((size) => [...colour, ...size]),
  );
}

function variants(random: Random, style: string, sets: GeneratedVariant["options"][]) {
  const baseCents = random.between(1, 20) * random.between(1, 20) * 100 + 399;
  const isOnSale = random.chance(0.15);
  const isTracked = random.chance(0.9);
  return sets.map((options, place): GeneratedVariant => {
    const priceCents = baseCents + Math.floor(place / 3) * 200;
    const stock = random.chance(0.2) ? 0 : random.between(1, 200);
    return {
      sku: [style, ...options.map(({ value }) => value.slice(0, 4).toUpperCase())].join("-"),
      options,
      priceCents,
      compareAtCents: isOnSale ? priceCents + 1000 : null,
      weightGrams: random.between(50, 3000),
      stock: isTracked ? stock : null,
    };
  });
}

function times<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}
