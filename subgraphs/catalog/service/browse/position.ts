import { z } from "zod";
import { currencyInput } from "#platform/money/input";
import type { EnumName } from "#platform/rpc/enums";
import { refuse } from "#platform/rpc/refusal";
import { idInput } from "#platform/validation/ids";
import { rawText } from "#platform/validation/text";
import type { ProductSort } from "#proto/catalog/v1/browse_pb";
import { mostTerms } from "./search-query.js";
import { mostCorrections } from "./typos.js";

export type Sort = EnumName<typeof ProductSort>;

/** A product's place in a list. The id settles ties, so that no two places are equal. */
export type Position = z.output<typeof positionInput>;

const correctionInput = z.object({
  word: rawText(64),
  meant: z.array(rawText(64)).max(mostCorrections),
});

export const positionInput = z
  .object({
    sort: z.enum(["NEWEST", "TITLE", "RELEVANCE", "PRICE_ASC", "PRICE_DESC", "RATING"]),
    currency: currencyInput.optional(),
    section: z.int().nonnegative(),
    /** Empty in a section that goes by id alone. */
    key: rawText(510),
    id: idInput,
    /** The first page's, so that a product added with the very typo cannot change the list. */
    corrections: z.array(correctionInput).max(mostTerms).optional(),
  })
  .refine(({ sort, section, key }) => {
    const isNumbered = section === 0 && (sort === "RATING" || isPriceSort(sort));
    return !isNumbered || /^\d{1,18}$/.test(key);
  });

export function effectiveSort(sort: Sort | undefined, search: string | undefined): Sort {
  if (sort === undefined || sort === "RELEVANCE") {
    return search ? "RELEVANCE" : "NEWEST";
  }
  return sort;
}

export function isPriceSort(sort: Sort): boolean {
  return sort === "PRICE_ASC" || sort === "PRICE_DESC";
}

export function checkCursor(
  after: Position,
  list: { sort: Sort; currency?: string; sectionCount: number },
): void {
  const isOfList =
    after.sort === list.sort &&
    after.currency === list.currency &&
    after.section < list.sectionCount;
  if (!isOfList) {
    const message =
      "This cursor is from another sort, search or currency. Start from the first page.";
    throw refuse("INVALID", ["after"], message);
  }
}
