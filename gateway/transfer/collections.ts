import { violationsOf } from "#platform/rpc/refusal";
import { largestBatch } from "#platform/validation/ids";
import type { CollectionDraft } from "./formats/draft.js";
import type { Pass } from "./pass.js";
import type { Sent } from "./send-batch.js";

interface Gathered extends CollectionDraft {
  /** Each product's id, with its position if the file gives one. */
  members: Map<string, number | undefined>;
}

/** A collection's products are all over the file, so it is sent after the last of them. */
export function gatherCollections() {
  const collections = new Map<string, Gathered>();
  return {
    add({ draft, result }: Sent): void {
      for (const given of draft.collections) {
        const key = given.handle ?? ` ${given.title}`;
        const collection = collections.get(key) ?? { ...given, members: new Map() };
        collection.description ??= given.description;
        collection.members.set(result.id, given.position);
        collections.set(key, collection);
      }
    },
    async send(pass: Pass): Promise<void> {
      const inOrder = [...collections.values()].sort((left, right) => after(left.rank, right.rank));
      for (const collection of inOrder) {
        await sendCollection(collection, pass).catch((error) => report(error, collection, pass));
      }
    },
  };
}

async function sendCollection(collection: Gathered, { shop, dryRun, findings, tally }: Pass) {
  const { handle, title, description, place } = collection;
  const members = [...collection.members].sort(([, left], [, right]) => after(left, right));
  const productIds = members.slice(0, largestBatch).map(([id]) => id);
  const reorder = members.every(([, position]) => position !== undefined);
  const { changed, leftOutCount } = await shop.catalog.importCollection(
    { handle, title, description, productIds, reorder, dryRun },
    shop.call(),
  );
  tally.counts.collections += Number(changed);
  const leftOut = leftOutCount + members.length - productIds.length;
  if (leftOut > 0) {
    findings.warn(place, `Products left out of a collection that has ${largestBatch}`, leftOut);
  }
}

function report(error: unknown, { place }: Gathered, { findings }: Pass): void {
  const violations = violationsOf(error);
  if (violations.length === 0) {
    throw error;
  }
  for (const { field, message } of violations) {
    findings.error(place, `A collection's ${field.join(".")} is not valid. ${message}`);
  }
}

/** What has no number comes last. */
function after(left = Number.MAX_SAFE_INTEGER, right = Number.MAX_SAFE_INTEGER): number {
  return left - right;
}
