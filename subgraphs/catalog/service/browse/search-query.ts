// Turns a search into tsquery text. PostgreSQL's own parser is not used: it depends on the
// server's locale, and cannot cut Chinese or Japanese into words.
import { type Field, fields, lexeme } from "./lexemes.js";
import { codeOf, pairsOf, spacedWordsOf, symbolsOf, unspacedRunsOf, type Word } from "./words.js";

/** A word that no product has, and the words that it may stand for. */
export interface Correction {
  word: string;
  meant: string[];
}

export interface SearchQuery {
  /** Matches all that the search finds. */
  all: string;
  /** Best first. Each product that is found is in exactly one. */
  ranks: Rank[];
}

/** The index reads a prefix's products anew for each mention, so `unless` is kept from it. */
export interface Rank {
  query: string;
  unless?: string;
}

/** Something that a product must have, as a query over the given fields. */
type Term = (within: Field[], match: "whole" | "prefix") => string;

export const mostTerms = 24;

const title = [fields.title];
const keywords = [fields.keyword, fields.sku];
const anywhere = [...title, ...keywords, fields.text];

export function wordsOfSearch(search: string): Word[] {
  return spacedWordsOf(search).slice(0, mostTerms);
}

export function queryForWord(word: Word): string {
  return wordTerm(word, [])(anywhere, "prefix");
}

/** A product's rank depends only on itself and the search, so cursors hold while others change. */
export function compileSearch(search: string, corrections: Correction[]): SearchQuery {
  const terms = termsOf(search, corrections);
  const every = (within: Field[], match: "whole" | "prefix") =>
    allOf(terms.map((term) => term(within, match)));
  const exact = anyOf([whole(fields.wholeTitle, search), ...skuQueryOf(search)]);
  const found = every(anywhere, "prefix");
  const inTitle = every(title, "whole");
  const partlyInTitle = allOf([found, anyOf(terms.map((term) => term(title, "prefix")))]);
  // Only a search of several pieces can be spread over several fields.
  const isSpread = terms.length > 1 || wordsOfSearch(search).some(({ parts }) => parts.length > 1);
  const queries = [
    exact,
    inTitle,
    allOf([every(title, "prefix"), `!${inTitle}`]),
    ...(isSpread ? [partlyInTitle] : []),
    every(keywords, "prefix"),
    isSpread ? found : every([fields.text], "prefix"),
  ];
  const ranks = queries.map((query, index) => ({
    query,
    unless: index > 0 ? anyOf(queries.slice(0, index)) : undefined,
  }));
  return { all: anyOf([exact, found]), ranks };
}

function termsOf(search: string, corrections: Correction[]): Term[] {
  const meantBy = ({ joined }: Word) => corrections.find(({ word }) => word === joined)?.meant;
  const terms = [
    ...wordsOfSearch(search).map((word) => wordTerm(word, meantBy(word) ?? [])),
    ...unspacedRunsOf(search).flatMap(unspacedTerms),
  ];
  if (terms.length > 0) {
    return terms.slice(0, mostTerms);
  }
  const symbols = symbolsOf(search).slice(0, mostTerms);
  return (symbols.length > 0 ? symbols : [search]).map(literalTerm);
}

function wordTerm({ parts, joined }: Word, meant: string[]): Term {
  return (within, match) => {
    const asTyped = within.map((field) =>
      match === "prefix" && takesPrefix(field, joined)
        ? prefix(field, joined)
        : whole(field, joined),
    );
    const inParts = parts.map((part) => literalTerm(part)(within, "whole"));
    const corrected = meant.map((word) => literalTerm(word)(within, "whole"));
    return anyOf([...asTyped, ...(parts.length > 1 ? [allOf(inParts)] : []), ...corrected]);
  };
}

/** One or two letters begin some word of nearly every description, which tells nothing. */
function takesPrefix(field: Field, word: string): boolean {
  return word.length > 2 || field === fields.title || field === fields.keyword;
}

function unspacedTerms(characters: string[]): Term[] {
  if (characters.length > 1) {
    return pairsOf(characters).slice(0, -1).map(literalTerm);
  }
  return [(within) => anyOf(within.map((field) => prefix(field, characters.join(""))))];
}

function literalTerm(text: string): Term {
  return (within) => anyOf(within.map((field) => whole(field, text)));
}

function skuQueryOf(search: string): string[] {
  const code = codeOf(search);
  return code ? [whole(fields.sku, code)] : [];
}

function whole(field: Field, word: string): string {
  return `'${lexeme(field, word).replace(/['\\]/g, "\\$&")}'`;
}

function prefix(field: Field, word: string): string {
  return `${whole(field, word)}:*`;
}

function allOf(queries: string[]): string {
  return `(${queries.join(" & ")})`;
}

function anyOf(queries: string[]): string {
  return `(${queries.join(" | ")})`;
}
