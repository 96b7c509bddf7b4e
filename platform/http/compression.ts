import type { IncomingMessage, ServerResponse } from "node:http";
import { promisify } from "node:util";
import { brotliCompress, constants, gzip } from "node:zlib";
import Negotiator from "negotiator";

/** Below this, the saving is about the size of the header that announces it. */
const smallestBytes = 256;

const toBrotli = promisify(brotliCompress);
const toGzip = promisify(gzip);

// Brotli's defaults are for files that are compressed once: quality 11, and a 4 MiB window.
const quickBrotli = {
  params: { [constants.BROTLI_PARAM_QUALITY]: 4, [constants.BROTLI_PARAM_LGWIN]: 18 },
};

/** Ends a response with a body, as Brotli or gzip if the client takes either. */
export async function endCompressed(
  request: IncomingMessage,
  response: ServerResponse,
  body: string | Buffer,
): Promise<void> {
  const accepted = Buffer.byteLength(body) < smallestBytes ? [] : encodingsOf(request);
  const encoding = ["br", "gzip"].find((name) => accepted.includes(name));
  if (!encoding) {
    response.end(body);
    return;
  }
  const packed = await (encoding === "br"
    ? toBrotli(body, quickBrotli)
    : toGzip(body, { level: 4 }));
  response.setHeader("content-encoding", encoding);
  response.end(packed);
}

function encodingsOf(request: IncomingMessage): string[] {
  return new Negotiator(request).encodings(["br", "gzip"]);
}
