import { randomBytes } from "node:crypto";
import { v7 as timeOrderedUuid } from "uuid";
import { z } from "zod";
import { rawText } from "./text.js";

/** An id such as `order_0193…`. Later ids sort later, so lists can page by id. */
export function newId(kind: string): string {
  return `${kind}_${timeOrderedUuid().replaceAll("-", "")}`;
}

/** An id that is also a credential: 192 random bits. */
export function newSecretId(kind: string): string {
  return `${kind}_${randomBytes(24).toString("hex")}`;
}

/** Ids are opaque: one of the wrong form is not invalid, it is just not found. */
export const idInput = rawText(255);

/** The most keys that one batch RPC takes. */
export const largestBatch = 5000;

export const idBatchInput = z.array(idInput).max(largestBatch);
