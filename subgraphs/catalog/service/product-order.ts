import { z } from "zod";
import { currencyInput } from "#platform/money/input";
import type { EnumName } from "#platform/rpc/enums";
import { refuse } from "#platform/rpc/refusal";
import { idInput } from "#platform/validation/ids";
import { rawText } from "#platform/validation/text";
import type { ProductSort } from "#proto/catalog/v1/product_requests_pb";

export type Sort = EnumName<typeof ProductSort>;

/** A product's place in a list. The id settles ties, so that no two places are equal. */
export type Position = z.output<typeof positionInput>;

export const positionInput = z.discriminatedUnion("sort", [
  z.object({ sort: z.literal("NEWEST"), id: idInput }),
  z.object({ sort: z.literal("TITLE"), id: idInput, title: rawText(510) }),
  z.object({ sort: z.literal("RELEVANCE"), id: idInput, relevance: z.int32() }),
  z.object({
    sort: z.enum(["PRICE_ASC", "PRICE_DESC"]),
    id: idInput,
    currency: currencyInput,
    /** Null among the products that have none. */
    price: z
      .string()
      .regex(/^\d{1,18}$/)
      .nullable(),
  }),
]);

export function effectiveSort({ sort, search }: { sort?: Sort; search?: string }): Sort {
  if (sort === undefined || sort === "RELEVANCE") {
    return search ? "RELEVANCE" : "NEWEST";
  }
  return sort;
}

export function checkCursor(after: Position, order: { sort: Sort; currency: string }): void {
  if (after.sort !== order.sort || ("currency" in after && after.currency !== order.currency)) {
    const message = "This cursor is from another sort or currency. Start from the first page.";
    throw refuse("INVALID", ["after"], message);
  }
}
