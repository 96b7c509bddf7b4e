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
  const fieldsByToken = bestFieldsOf([
    [fields.title, [...tokensOf(title), ...symbolsOf(title)]],
    [fields.keyword, tokensOf(keywords)],
    [fields.text, [...skus.flatMap(piecesOf), ...tokensOf(text)]],
  ]);
  const lexemes = [
    lexeme(fields.wholeTitle, title),
    ...skus.map((sku) => lexeme(fields.sku, codeOf(sku))),
    ...[...fieldsByToken].map(([token, field]) => lexeme(field, token)),
  ];
  return {
    lexemes: withinLimit(lexemes),
    vocabulary: [...fieldsByToken.keys()].filter(isSpellable),
  };
}

/** A token is kept only where it ranks best, so a lower rank need not read past the higher ones. */
function bestFieldsOf(bestFirst: [Field, string[]][]): Map<string, Field> {
  const fieldsByToken = new Map<string, Field>();
  for (const [field, tokens] of bestFirst) {
    for (const token of tokens) {
      fieldsByToken.set(token, fieldsByToken.get(token) ?? field);
    }
  }
  return fieldsByToken;
}

function tokensOf(folded: string): string[] {
  return [
    ...spacedWordsOf(folded).flatMap(({ parts, joined }) =>
      parts.length > 1 ? [...parts, joined] : joined,
    ),
    ...unspacedRunsOf(folded).flatMap(pairsOf),
  ];
}

function piecesOf(sku: string): string[] {
  const code = codeOf(sku);
  return tokensOf(sku).filter((token) => token !== code);
}

function withinLimit(lexemes: string[]): string[] {
  let bytes = 0;
  return lexemes.filter((entry) => {
    bytes += Buffer.byteLength(entry) + 4;
    return bytes <= mostBytes;
  });
}
