import { z } from "zod";
import type { Cell } from "../file/row.js";
import type { CollectionDraft } from "./draft.js";
import type { Reading } from "./format.js";

const placements = z.array(
  z.strictObject({
    handle: z.string().optional(),
    title: z.string(),
    description: z.string().optional(),
    rank: z.int().optional(),
    position: z.int().optional(),
  }),
);

/** Shopify's own column holds one title. Stoa's holds a JSON list. */
export function readCollections(
  titled: Cell | undefined,
  listed: Cell | undefined,
  { values, findings }: Reading,
): CollectionDraft[] {
  const title = values.text(titled);
  const collections: CollectionDraft[] = titled && title ? [{ place: titled, title }] : [];
  if (!listed?.value) {
    return collections;
  }
  const { data } = placements.safeParse(parseJson(listed.value));
  if (!data) {
    findings.error(listed, 'Use a JSON list, such as [{"handle":"sale","title":"Sale"}].');
  }
  return [...collections, ...(data ?? []).map((each) => ({ ...each, place: listed }))];
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
