import { type GeneratedProduct, generateCatalogue, wordInEveryProduct } from "../catalogue.js";
import { createRandom, type Random } from "../random.js";
import * as words from "../vocabulary.js";

type Draw = (random: Random, product: GeneratedProduct) => string;

const commonest = [wordInEveryProduct, "the", "with", "shirt", "cotton", "classic", "new"];

const kinds: Record<string, Draw> = {
  "very common word": (random) => random.pick(commonest),
  "one word": (random) => random.pick([...words.nouns, ...words.materials]),
  "two or three words": (random) =>
    [words.adjectives, words.materials, words.nouns]
      .slice(random.between(0, 1))
      .map((list) => random.zipf(list))
      .join(" "),
  "whole title": (_random, { title }) => title,
  "one or two letters": (random) => random.zipf(words.nouns).slice(0, random.between(1, 2)),
  "unfinished word": (random) => {
    const before = random.chance(0.5) ? `${random.zipf(words.materials)} ` : "";
    return before + random.zipf(words.nouns).slice(0, random.between(2, 4));
  },
  typo: (random) => mistyped(random, random.pick([...words.nouns, ...words.materials])),
  SKU: (random, { variants }) => random.pick(variants).sku,
  "Chinese or Japanese": (random) =>
    random.zipf(words.unspacedNouns).slice(0, random.between(1, 3)),
  "no match": (random) => `${random.zipf(words.nouns)} xq${random.pick(words.names)}`,
};

/** As many searches of each kind, taking turns. */
export function drawSearches(productCount: number, each: number) {
  const random = createRandom(3);
  const stride = Math.ceil(productCount / 500);
  const sample: GeneratedProduct[] = [];
  let index = 0;
  for (const product of generateCatalogue(productCount)) {
    if (index++ % stride === 0 && product.published) {
      sample.push(product);
    }
  }
  return Array.from({ length: each }).flatMap(() =>
    Object.entries(kinds).map(([kind, draw]) => ({
      kind,
      search: draw(random, random.pick(sample)),
    })),
  );
}

function mistyped(random: Random, word: string): string {
  const place = random.between(0, word.length - 2);
  const [one, other] = [word.charAt(place), word.charAt(place + 1)];
  const pair = word.length < 5 ? other + one : random.pick([other + one, other, `${one}x`]);
  return word.slice(0, place) + pair + word.slice(place + 2);
}
