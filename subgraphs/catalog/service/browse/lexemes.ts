import { descriptionText } from "../description.js";
import { fold, truncate } from "../fold.js";
import { optionsOf, type Product } from "../product.js";
import { codeOf, isSpellable, pairsOf, spacedWordsOf, symbolsOf, unspacedRunsOf } from "./words.js";

/**
 * A lexeme's first character says where in the product it stands. A tsvector's own weights would
 * not do: GIN does not keep them, so it would read every product with a word to find the titles.
 */
export const fields = {
  wholeTitle: "=",
  title: "T",
  sku: "S",
  keyword: "K",
  text: "D",
} as const;

export type Field = (typeof fields)[keyof typeof fields];

const longestWord = 100;
// A tsvector holds 1 MB, of which each lexeme takes its own bytes and four more.
const mostBytes = 900_000;

export function lexeme(field: Field, word: string): string {
  return field + (word.length > longestWord ? truncate(word, longestWord) : word);
}

/** All that finds a product, and those of its words that a typo may stand for. */
export function indexProduct(product: Product): { lexemes: string[]; vocabulary: string[] } {
  const title = fold(product.title);
  const skus = product.variants.flatMap(({ sku }) => (sku === null ? [] : fold(sku)));
  const optionValues = optionsOf(product.variants).flatMap(({ values }) => values);
  const keywords = fold([product.vendor, product.productType, ...product.tags].join(" "));
  const text = fold([...optionValues, descriptionText(product.descriptionHtml)].join(" "));
  const lexemes = new Set([
    lexeme(fields.wholeTitle, title),
    ...[...tokensOf(title), ...symbolsOf(title)].map((token) => lexeme(fields.title, token)),
    ...skus.map((sku) => lexeme(fields.sku, codeOf(sku))),
    ...tokensOf(keywords).map((token) => lexeme(fields.keyword, token)),
    ...[...skus.flatMap(piecesOf), ...tokensOf(text)].map((token) => lexeme(fields.text, token)),
  ]);
  const kept = withinLimit(lexemes);
  const words = kept.filter((entry) => !entry.startsWith(fields.sku));
  return { lexemes: kept, vocabulary: words.map((entry) => entry.slice(1)).filter(isSpellable) };
}

function tokensOf(folded: string): string[] {
  return [
    ...spacedWordsOf(folded).flatMap(({ parts, joined }) => [...parts, joined]),
    ...unspacedRunsOf(folded).flatMap(pairsOf),
  ];
}

function piecesOf(sku: string): string[] {
  const code = codeOf(sku);
  return tokensOf(sku).filter((token) => token !== code);
}

function withinLimit(lexemes: Set<string>): string[] {
  let bytes = 0;
  return [...lexemes].filter((entry) => {
    bytes += Buffer.byteLength(entry) + 4;
    return bytes <= mostBytes;
  });
}
