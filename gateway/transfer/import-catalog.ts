import { inBatches } from "./batches.js";
import type { DecimalMark } from "./cells/numbers.js";
import { createValues } from "./cells/values.js";
import { gatherCollections } from "./collections.js";
import type { Source } from "./file/source.js";
import { openTable, type Table } from "./file/table.js";
import { createFindings, type Findings, fileError } from "./findings.js";
import type { Draft } from "./formats/draft.js";
import type { Reading } from "./formats/format.js";
import { megabyte } from "./limits.js";
import type { Pass } from "./pass.js";
import { readProducts, type Survey, surveyTable } from "./read-products.js";
import { sendBatch } from "./send-batch.js";
import type { Shop } from "./shop.js";
import { type Changes, changesAnything, createTally } from "./tally.js";

export interface ImportOptions {
  source: Source;
  shop: Shop;
  dryRun?: boolean;
  /** An ISO 4217 code. The shop's own when absent. */
  currency?: string;
  decimal?: DecimalMark;
  encoding?: string;
  /** Stops it between two batches, so that no product is left without its stock. */
  signal?: AbortSignal;
  /** Nothing has been written until this is told "writing". */
  onProgress?(progress: Progress): void;
}

export interface Progress {
  stage: "checking" | "writing";
  rows: number;
  total: number;
}

export interface ImportReport extends Changes {
  /** Such as "Shopify, UTF-8 text". */
  readAs: string;
  warnings: string[];
}

interface Job extends ImportOptions {
  table: Table;
  survey: Survey;
  shopCurrency: string;
}

interface Batch {
  drafts: Draft[];
  /** How far into the file it reaches. */
  rows: number;
}

/** Up to this size a file's products stay in memory, which spares reading it again to write. */
const largestKeptFile = 2 * megabyte;

/** Checks the whole file against the shop, and only then writes. A bad file is a FileError. */
export async function importCatalog(options: ImportOptions): Promise<ImportReport> {
  const { source, shop, encoding } = options;
  const table = await openTable(source, encoding);
  const survey = await surveyTable(table);
  if (survey.rowCount === 0) {
    throw fileError("The file has a header, but no rows of products.");
  }
  const { shopCurrency } = await shop.catalog.importProducts({ dryRun: true }, shop.call());
  return checkThenWrite({ ...options, table, survey, shopCurrency });
}

async function checkThenWrite(job: Job): Promise<ImportReport> {
  const { table, source } = job;
  const findings = createFindings();
  const kept: Batch[] | undefined = source.size <= largestKeptFile ? [] : undefined;
  const preview = await runPass(job, { dryRun: true, findings }, readBatches(job, findings, kept));
  const readAs = `${table.format.name}, ${table.description}`;
  const warnings = findings.warnings().sort();
  if (job.dryRun || !changesAnything(preview)) {
    return { ...preview, readAs, warnings };
  }
  const writing = { dryRun: false, findings: createFindings() };
  const changes = await runPass(job, writing, kept ?? readBatches(job, writing.findings));
  return { ...changes, readAs, warnings };
}

async function* readBatches(job: Job, findings: Findings, kept?: Batch[]): AsyncIterable<Batch> {
  const noteSkus = watchSkus(findings);
  let rows = 0;
  const products = readProducts(job, readingOf(job, findings), () => rows++);
  for await (const drafts of inBatches(products, findings)) {
    drafts.forEach(noteSkus);
    kept?.push({ drafts, rows });
    yield { drafts, rows };
  }
}

async function runPass(
  { survey, shop, signal, onProgress }: Job,
  { dryRun, findings }: Pick<Pass, "dryRun" | "findings">,
  batches: AsyncIterable<Batch> | Batch[],
): Promise<Changes> {
  const pass: Pass = { shop, dryRun, findings, tally: createTally() };
  const collections = gatherCollections();
  const stage = dryRun ? "checking" : "writing";
  onProgress?.({ stage, rows: 0, total: survey.rowCount });
  await whileReading(batches, async ({ drafts, rows }) => {
    signal?.throwIfAborted();
    for (const sent of await sendBatch(drafts, pass)) {
      collections.add(sent);
    }
    onProgress?.({ stage, rows, total: survey.rowCount });
  });
  signal?.throwIfAborted();
  await collections.send(pass);
  findings.throwIfAnyError();
  return pass.tally.changes();
}

function readingOf(job: Job, findings: Findings): Reading {
  const { table, survey, decimal, currency, shopCurrency } = job;
  return {
    values: createValues({ findings, decimal, isSemicolonSeparated: table.isSemicolonSeparated }),
    findings,
    fields: table.fields,
    givenCurrency: currency,
    shopCurrency,
    isShared: (name) => survey.sharedNames.has(name),
  };
}

/** Sends one batch at a time, in order, and reads the next while the shop is at work. */
async function whileReading(
  batches: AsyncIterable<Batch> | Batch[],
  send: (batch: Batch) => Promise<void>,
): Promise<void> {
  let sending = Promise.resolve();
  try {
    for await (const batch of batches) {
      await sending;
      sending = send(batch);
      // Its failure is thrown at the next await, and must not count as unhandled until then.
      sending.catch(() => {});
    }
  } finally {
    await sending;
  }
}

function watchSkus(findings: Findings): (draft: Draft) => void {
  const seen = new Set<string>();
  return ({ variants }) => {
    for (const { row, patch } of variants) {
      if (patch.sku && seen.has(patch.sku)) {
        findings.warn({ row }, "SKUs that an earlier row has too, kept as given");
      }
      seen.add(patch.sku ?? "");
    }
  };
}
