// How folded text is cut up. Products and searches must be cut alike, so both come here.

/** What stands between two spaces, without its punctuation: "t-shirt" is t and shirt, or tshirt. */
export interface Word {
  parts: string[];
  joined: string;
}

// Scripts that put no spaces between words, and Korean, which joins particles on.
const unspacedRuns =
  /[ー\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]+/gu;

const letterRuns = /[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu;

export function spacedWordsOf(folded: string): Word[] {
  return folded
    .replace(unspacedRuns, " ")
    .split(" ")
    .map((chunk) => chunk.match(letterRuns) ?? [])
    .filter((parts) => parts.length > 0)
    .map((parts) => ({ parts, joined: parts.join("") }));
}

/** Each run of an unspaced script, as its characters. */
export function unspacedRunsOf(folded: string): string[][] {
  return (folded.match(unspacedRuns) ?? []).map((run) => [...run]);
}

/** Each character with the one after it. The last stands alone, so every character begins a pair. */
export function pairsOf(characters: string[]): string[] {
  return characters.map((character, index) => character + (characters[index + 1] ?? ""));
}

export function symbolsOf(folded: string): string[] {
  return folded.match(/[\p{P}\p{S}]/gu) ?? [];
}

/** A SKU is the same however it is punctuated. */
export function codeOf(folded: string): string {
  return folded.match(letterRuns)?.join("") ?? "";
}

/** A number or a code that is nearly right is wrong, so only words of letters have typos. */
export function isSpellable(word: string): boolean {
  return /^[\p{L}\p{M}]{3,32}$/u.test(word);
}
