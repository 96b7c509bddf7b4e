import { largestBatch } from "#platform/validation/ids";
import type { ImportedProduct } from "#proto/catalog/v1/transfer_pb";
import { type Draft, locate, patchOf } from "./formats/draft.js";
import type { Pass } from "./pass.js";
import { chunksOf } from "./shop.js";

export interface Sent {
  draft: Draft;
  result: ImportedProduct;
}

/** Sends products and then their stock, and gives those that the catalog accepted. */
export async function sendBatch(drafts: Draft[], pass: Pass): Promise<Sent[]> {
  const { shop, dryRun, findings } = pass;
  if (!dryRun) {
    // The file passed its check, so an error now means that it has changed since.
    findings.throwIfAnyError();
  }
  const request = { products: drafts.map(patchOf), dryRun };
  const { products } = await shop.catalog.importProducts(request, shop.call());
  const sent = drafts.flatMap((draft, index) => {
    const result = products[index];
    for (const { field, message } of result?.violations ?? []) {
      findings.error(locate(draft, field), message);
    }
    return result?.id ? [{ draft, result }] : [];
  });
  if (!dryRun && sent.length < drafts.length) {
    findings.throwIfAnyError();
  }
  for (const each of sent) {
    note(each, pass);
  }
  // A variant that does not exist yet has no stock to compare with.
  const isUnborn = ({ result }: Sent) => dryRun && result.created;
  const unborn = sent.filter(isUnborn).flatMap(({ draft }) => draft.variants);
  pass.tally.counts.stockLevels += unborn.filter(({ stock }) => stock.tracked).length;
  await sendStock(
    sent.filter((each) => !isUnborn(each)),
    pass,
  );
  return sent;
}

function note({ draft, result }: Sent, { findings, tally }: Pass): void {
  const { created, otherVariantCount, unpricedVariantCount } = result;
  tally.add(result);
  const listsVariants = draft.product.title !== undefined && draft.variants.length > 0;
  if (listsVariants && otherVariantCount > 0 && !draft.product.mayBeVariant) {
    const message = "Variants in the shop that the file does not list, which stay";
    findings.warn(draft.place, message, otherVariantCount);
  }
  if (created && unpricedVariantCount > 0) {
    const message = "New variants without a price, which cannot be bought";
    findings.warn(draft.place, message, unpricedVariantCount);
  }
}

async function sendStock(sent: Sent[], { shop, dryRun, findings, tally }: Pass): Promise<void> {
  const counted = new Map(
    sent.flatMap(({ draft, result }) =>
      draft.variants
        .map(({ row, stock }, index) => ({ row, variantId: result.variantIds[index], ...stock }))
        .filter(({ tracked, allowBackorder }) => (tracked ?? allowBackorder) !== undefined)
        .map((count) => [count.variantId, count]),
    ),
  );
  for (const counts of chunksOf([...counted.values()], largestBatch)) {
    const { stocks } = await shop.inventory.batchSetStock({ counts, dryRun }, shop.call());
    tally.counts.stockLevels += stocks.length;
    for (const { variantId, onHand = 0, reserved = 0, allowBackorder } of stocks) {
      if (reserved > Math.max(0, onHand) && !allowBackorder) {
        const message = "Counts below the units held for orders, which stay held";
        findings.warn({ row: counted.get(variantId)?.row }, message);
      }
    }
  }
}
