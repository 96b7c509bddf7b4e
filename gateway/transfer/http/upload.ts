import { createReadStream, createWriteStream } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { HttpError } from "#platform/http/messages";
import type { Source } from "../file/source.js";

/** An import reads its file several times, so the body waits on disk for as long as `use` runs. */
export async function withUpload(
  request: IncomingMessage,
  largestBytes: number,
  use: (source: Source) => Promise<void>,
): Promise<void> {
  requireWithin(largestBytes, Number(request.headers["content-length"] ?? 0));
  const folder = await mkdtemp(join(tmpdir(), "stoa-upload-"));
  const path = join(folder, "upload");
  let size = 0;

  async function* counted(): AsyncIterable<Buffer> {
    // Destroying the request would close the socket before a refusal is written.
    for await (const chunk of request.iterator({ destroyOnReturn: false })) {
      size += chunk.length;
      requireWithin(largestBytes, size);
      yield chunk;
    }
  }

  try {
    await pipeline(counted(), createWriteStream(path));
    await use({ size, open: () => createReadStream(path) });
  } finally {
    request.resume();
    await rm(folder, { recursive: true, force: true });
  }
}

function requireWithin(maximum: number, size: number): void {
  if (size > maximum) {
    const limit = "STOA_MAX_UPLOAD_BYTES";
    const message = `The file is over the limit of ${maximum} bytes (${limit}). Split it.`;
    throw new HttpError(413, message, { code: "LIMIT_EXCEEDED", extensions: { limit, maximum } });
  }
}
