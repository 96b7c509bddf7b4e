import { create, toBinary } from "@bufbuild/protobuf";
import { ProductPatchSchema } from "#proto/catalog/v1/transfer_pb";
import type { Findings } from "./findings.js";
import { type Draft, patchOf } from "./formats/draft.js";
import { largestPatch, megabyte } from "./limits.js";

// Small enough that other writes to the catalog never wait long for their turn.
const mostProducts = 100;
const mostVariants = 500;

// A character takes at most three bytes, so a batch of this many always fits in a request.
const mostCharacters = 1_000_000;

/** A product that is over a batch's limits by itself travels alone. */
export async function* inBatches(
  drafts: AsyncIterable<Draft>,
  findings: Findings,
): AsyncIterable<Draft[]> {
  let batch: Draft[] = [];
  let variants = 0;
  let characters = 0;
  for await (const draft of drafts) {
    const length = lengthOf(patchOf(draft));
    if (length > mostCharacters && !fitsInRequest(draft)) {
      findings.error(draft.place, `A product may take ${largestPatch / megabyte} MB. Split it.`);
      continue;
    }
    variants += draft.variants.length;
    characters += length;
    const isFull =
      batch.length === mostProducts || variants > mostVariants || characters > mostCharacters;
    if (isFull && batch.length > 0) {
      yield batch;
      batch = [];
      variants = draft.variants.length;
      characters = length;
    }
    batch.push(draft);
  }
  if (batch.length > 0) {
    yield batch;
  }
}

/** Counts text, and four characters for each field's own framing or number. */
function lengthOf(value: unknown): number {
  if (typeof value === "object" && value !== null) {
    return Object.values(value).reduce((total: number, each) => total + lengthOf(each), 4);
  }
  return typeof value === "string" ? value.length + 4 : 4;
}

function fitsInRequest(draft: Draft): boolean {
  const patch = create(ProductPatchSchema, patchOf(draft));
  return toBinary(ProductPatchSchema, patch).length <= largestPatch;
}
