import type { IncomingMessage, ServerResponse } from "node:http";
import { z } from "zod";
import { formatError } from "#platform/graphql/errors";
import { HttpError, requireMethod, searchOf } from "#platform/http/messages";
import { currencyInput } from "#platform/money/input";
import type { Lifecycle } from "#platform/runtime/lifecycle";
import type { Log } from "#platform/telemetry/log";
import { counted, FileError } from "../findings.js";
import type { ImportOptions } from "../import-catalog.js";
import type { Shop } from "../shop.js";
import { withUpload } from "./upload.js";

export type TransferRoute = (
  request: IncomingMessage,
  response: ServerResponse,
  shop: Shop,
) => Promise<void>;

const parameters = z.strictObject({
  dryRun: z.stringbool().optional(),
  currency: currencyInput.optional(),
  decimal: z.enum(["point", "comma"]).optional(),
  encoding: z.string().optional(),
});

const expectations: Record<string, string> = {
  dryRun: "dryRun is not valid. Set it to true or false.",
  currency: "currency is not valid. Set it to an ISO 4217 code, such as EUR.",
  decimal: "decimal is not valid. Set it to point or comma.",
};

/** Takes a file as the body, and answers with lines of JSON: progress, then a report or a failure. */
export function createImportRoute(options: {
  lifecycle: Lifecycle;
  largestBytes: number;
  log: Log;
}): TransferRoute {
  const { lifecycle, largestBytes, log } = options;
  let isBusy = false;

  async function runImport(job: ImportOptions, response: ServerResponse): Promise<void> {
    const { importCatalog } = await import("../import-catalog.js");
    const send = (line: object) => response.write(`${JSON.stringify(line)}\n`);
    const stopping = new AbortController();
    const stop = () => stopping.abort(new HttpError(503, "The import was stopped."));
    let hasWritten = false;
    const forget = lifecycle.on("draining", stop);
    // Once it writes, it goes on without its caller: half a file is worse than all or none.
    response.once("close", () => hasWritten || stop());
    response.writeHead(200, { "content-type": "application/x-ndjson", "x-accel-buffering": "no" });
    response.flushHeaders();
    try {
      const report = await importCatalog({
        ...job,
        signal: stopping.signal,
        onProgress(progress) {
          hasWritten ||= progress.stage === "writing";
          send({ progress });
        },
      });
      send({ report });
    } catch (error) {
      send({ failure: describeFailure(error, { hasWritten, shop: job.shop, log }) });
    } finally {
      forget();
    }
  }

  return async (request, response, shop) => {
    requireMethod(request, "POST");
    // The catalog refuses whoever may not import, before any of their file is kept.
    await shop.catalog.importProducts({ dryRun: true }, shop.call());
    const given = readParameters(request);
    if (isBusy) {
      const message = "Another import is running. Try again when it has finished.";
      throw new HttpError(409, message, { code: "CONFLICT" });
    }
    isBusy = true;
    try {
      await withUpload(request, largestBytes, (source) =>
        runImport({ ...given, source, shop }, response),
      );
    } finally {
      isBusy = false;
    }
    response.end();
  };
}

function readParameters(request: IncomingMessage): z.output<typeof parameters> {
  const given = Object.fromEntries(new URLSearchParams(searchOf(request)));
  const { data, error } = parameters.safeParse(given);
  if (!data) {
    const field = String(error.issues[0]?.path[0]);
    const unknown = "The parameters are dryRun, currency, decimal and encoding.";
    throw new HttpError(400, expectations[field] ?? unknown);
  }
  return data;
}

function describeFailure(error: unknown, state: { hasWritten: boolean; shop: Shop; log: Log }) {
  const { hasWritten, shop, log } = state;
  const outcome = hasWritten
    ? "Part of the file may be imported. Import it again to finish."
    : "Nothing was imported.";
  if (error instanceof FileError) {
    const { problems, count } = error;
    const message = `The file has ${counted(count, "error")}. ${outcome}`;
    return { message, problems, problemCount: count, hasWritten };
  }
  const { message } = formatError(error, { call: shop.call(), log });
  return { message: `${message} ${outcome}`, problems: [], problemCount: 0, hasWritten };
}
