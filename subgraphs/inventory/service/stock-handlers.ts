import { z } from "zod";
import { anyone, seesBackOffice } from "#platform/auth/principal";
import { staffRoles } from "#platform/auth/staff-roles";
import { pageByIdInput, toPage } from "#platform/db/page";
import { shareReads } from "#platform/db/shared-reads";
import type { Runtime } from "#platform/domain/runtime";
import type { Call } from "#platform/rpc/call";
import { method } from "#platform/rpc/method";
import { notFound } from "#platform/rpc/not-found";
import { idBatchInput, idInput, largestBatch } from "#platform/validation/ids";
import { distinct } from "#platform/validation/lists";
import { wholeNumber } from "#platform/validation/numbers";
import { idempotencyKeyInput, optionalText } from "#platform/validation/text";
import { CatalogService } from "#proto/catalog/v1/catalog_pb";
import { adjustStock, setStock, untrackStock } from "./count-stock.js";
import { variantIdsOf } from "./holds.js";
import { toFullStock, toPublicStock, toStockMovement } from "./messages.js";
import { previewCounts, recordCounts } from "./record-counts.js";
import { largestStock, untrackedLevel } from "./stock-level.js";
import { findLevels, listMovements, listTrackedLevels } from "./store.js";
import type { Tables } from "./tables.js";

const countsInput = z
  .array(
    z.object({
      variantId: idInput,
      tracked: z.boolean().optional(),
      onHand: wholeNumber(-largestStock, largestStock).optional(),
      allowBackorder: z.boolean().optional(),
    }),
  )
  .max(largestBatch)
  .check(distinct("variantId", "Give each variant once."));

export function createStockHandlers(runtime: Runtime<Tables>) {
  const { database } = runtime;
  const catalog = runtime.client(CatalogService);

  async function checkVariant(variantId: string, call: Call): Promise<void> {
    const { variants } = await catalog.batchGetVariants({ ids: [variantId] }, call);
    if (variants.length === 0) {
      throw notFound("variant", ["variantId"]);
    }
  }

  async function checkVariants(ids: string[], call: Call): Promise<void> {
    const { variants } = await catalog.batchGetVariants({ ids }, call);
    const known = new Set(variants.map(({ id }) => id));
    const index = ids.findIndex((id) => !known.has(id));
    if (index >= 0) {
      throw notFound("variant", ["counts", index, "variantId"]);
    }
  }

  const readLevels = shareReads(
    (ids) => findLevels(database.sql, ids),
    ({ variantId }) => variantId,
  );
  return {
    batchGetStock: method({
      allow: anyone,
      input: z.object({ variantIds: idBatchInput }),
      async handle({ variantIds }, { principal }) {
        const byId = await readLevels(variantIds);
        const levels = variantIds.map((id) => byId.get(id) ?? untrackedLevel(id));
        return { stocks: levels.map(seesBackOffice(principal) ? toFullStock : toPublicStock) };
      },
    }),
    listStock: method({
      allow: ["staff"],
      staff: staffRoles,
      input: z.object({
        ...pageByIdInput,
        filter: z.object({ availableAtMost: wholeNumber(0, largestStock).optional() }).optional(),
      }),
      async handle({ filter, ...page }) {
        const rows = await listTrackedLevels(database.sql, { ...page, ...filter });
        const { nodes, pageInfo } = toPage(rows, page.first, (level) => level.variantId);
        return { stocks: nodes.map(toFullStock), pageInfo };
      },
    }),
    setStock: method({
      allow: ["staff"],
      staff: ["CATALOG", "FULFILMENT"],
      input: z.object({
        variantId: idInput,
        onHand: wholeNumber(0, largestStock),
        allowBackorder: z.boolean().optional(),
      }),
      async handle(input, call) {
        await checkVariant(input.variantId, call);
        return { stock: toFullStock(await setStock(database, input)) };
      },
    }),
    batchSetStock: method({
      allow: ["staff"],
      staff: ["CATALOG", "FULFILMENT"],
      input: z.object({ counts: countsInput, dryRun: z.boolean() }),
      async handle({ counts, dryRun }, call) {
        if (dryRun) {
          return { stocks: (await previewCounts(database, counts)).map(toFullStock) };
        }
        await checkVariants(variantIdsOf(counts), call);
        return { stocks: (await recordCounts(database, counts)).map(toFullStock) };
      },
    }),
    adjustStock: method({
      allow: ["staff"],
      staff: ["CATALOG", "FULFILMENT"],
      input: z.object({
        variantId: idInput,
        change: wholeNumber(-largestStock, largestStock),
        idempotencyKey: idempotencyKeyInput,
        note: optionalText(),
      }),
      handle: async (input) => ({ stock: toFullStock(await adjustStock(database, input)) }),
    }),
    untrackStock: method({
      allow: ["staff"],
      staff: ["CATALOG", "FULFILMENT"],
      input: z.object({ variantId: idInput }),
      async handle({ variantId }, call) {
        await checkVariant(variantId, call);
        return { stock: toFullStock(await untrackStock(database, variantId)) };
      },
    }),
    listStockMovements: method({
      allow: ["staff"],
      staff: staffRoles,
      input: z.object({ ...pageByIdInput, variantId: idInput }),
      async handle(input) {
        const rows = await listMovements(database.sql, input);
        const { nodes, pageInfo } = toPage(rows, input.first, ({ id }) => id);
        return { movements: nodes.map(toStockMovement), pageInfo };
      },
    }),
  };
}
