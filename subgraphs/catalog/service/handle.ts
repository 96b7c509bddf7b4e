import { foldLatin, truncate } from "./fold.js";

/** "Crème Brûlée" gives creme-brulee. Empty where the title has no letter or digit. */
export function handleFrom(title: string): string {
  const words = foldLatin(title)
    .replaceAll("'", "")
    .match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu);
  return truncate(words?.join("-") ?? "", 100).replace(/-$/, "");
}

/** The first of mug, mug-2, mug-3 and so on that is not taken. */
export function firstFreeHandle(stem: string, taken: ReadonlySet<string>): string {
  let handle = stem;
  for (let suffix = 2; taken.has(handle); suffix++) {
    handle = `${stem}-${suffix}`;
  }
  return handle;
}
