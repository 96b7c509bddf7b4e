import { randomBytes } from "node:crypto";
import { v7 as timeOrderedUuid } from "uuid";
import { z } from "zod";
import { isStorable, rawText, unstorableMessage } from "./text.js";

const longestId = 255;

/** An id such as `order_0193…`. Later ids sort later, so lists can page by id. */
export function newId(kind: string): string {
  return `${kind}_${timeOrderedUuid().replaceAll("-", "")}`;
}

/** An id that is also a credential: 192 random bits. */
export function newSecretId(kind: string): string {
  return `${kind}_${randomBytes(24).toString("hex")}`;
}

/** Ids are opaque: one of the wrong form is not invalid, it is just not found. */
export const idInput = rawText(longestId);

/** The most keys that one batch RPC takes. */
export const largestBatch = 5000;

/** A list of `idInput`, checked in one pass, since a listing sends a hundred. */
export const idBatchInput = z
  .array(z.string())
  .max(largestBatch)
  .check(({ value: ids, issues }) => {
    const index = ids.findIndex((id) => id.length > longestId || !isStorable(id));
    const id = ids[index];
    if (id !== undefined) {
      const message = isStorable(id) ? `Use at most ${longestId} characters.` : unstorableMessage;
      issues.push({ code: "custom", input: id, path: [index], message });
    }
  });
