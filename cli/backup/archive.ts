// A backup is one line that names the format, and then a gzip stream of sections: the manifest,
// and each table in COPY's text form. A section is frames, each led by its length in four bytes,
// and ends with an empty frame.
import * as fs from "node:fs";
import { open, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { buffer } from "node:stream/consumers";
import { finished, pipeline } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import { SetupError } from "#platform/config/setup-error";
import { codeOf } from "#platform/runtime/error-code";
import { type Manifest, manifestSchema } from "./manifest.js";

const currentFormat = 1;
const lengthBytes = 4;

export type Section = AsyncIterable<Buffer> | Iterable<Buffer>;

export interface Archive {
  manifest: Manifest;
  /** Read each section to its end before asking for the next. */
  nextSection(): AsyncIterable<Buffer>;
  close(): void;
}

/** The file appears whole or not at all, and only its owner can read it. */
export async function writeArchive(
  file: string,
  contents: { manifest: Manifest; tables: Iterable<Section>; signal: AbortSignal },
): Promise<void> {
  const { manifest, tables, signal } = contents;
  const draft = `${file}.${process.pid}.draft`;
  async function* frames() {
    yield* framesOf([Buffer.from(JSON.stringify(manifest))]);
    for (const table of tables) {
      yield* framesOf(table);
    }
  }
  fs.writeFileSync(draft, `Stoa backup ${currentFormat}\n`, { mode: 0o600, flag: "wx" });
  try {
    await pipeline(frames, createGzip(), fs.createWriteStream(draft, { flags: "a" }), { signal });
    await syncToDisk(draft);
    await rename(draft, file);
    await syncToDisk(dirname(file));
  } finally {
    await rm(draft, { force: true });
  }
}

/** Reads the whole file, so that gzip's checksum finds damage before anything is restored. */
export async function checkArchive(file: string): Promise<Manifest> {
  const { manifest, close } = await openArchive(file);
  close();
  await finished(unzip(file).stream.resume()).catch(() => refuseDamaged(file));
  return manifest;
}

export async function openArchive(file: string): Promise<Archive> {
  const { stream, close } = unzip(file);
  const take = createByteReader(stream);
  async function* nextSection() {
    for (;;) {
      const length = (await take(lengthBytes)).readUInt32BE();
      if (length === 0) {
        return;
      }
      yield await take(length);
    }
  }
  try {
    const manifest = manifestSchema.parse(JSON.parse(String(await buffer(nextSection()))));
    return { manifest, nextSection, close };
  } catch {
    close();
    return refuseDamaged(file);
  }
}

async function* framesOf(section: Section) {
  for await (const chunk of section) {
    if (chunk.length > 0) {
      const length = Buffer.alloc(lengthBytes);
      length.writeUInt32BE(chunk.length);
      yield Buffer.concat([length, chunk]);
    }
  }
  yield Buffer.alloc(lengthBytes);
}

function unzip(file: string) {
  const source = fs.createReadStream(file, { start: checkFirstLine(file) });
  const stream = createGunzip();
  // Whoever reads the stream gets the error too.
  pipeline(source, stream).catch(() => {});
  return { stream, close: () => void stream.destroy() };
}

/** Gives the line's length. */
function checkFirstLine(file: string): number {
  const [line, format] = /^Stoa backup (\d+)\n/.exec(readStart(file)) ?? [];
  if (!line) {
    throw new SetupError(`${file} is not a Stoa backup. Name a file that \`stoa backup\` wrote.`);
  }
  if (Number(format) > currentFormat) {
    throw new SetupError(`${file} was written by a newer Stoa. Upgrade Stoa to restore it.`);
  }
  return line.length;
}

function readStart(file: string): string {
  try {
    const descriptor = fs.openSync(file, "r");
    const start = Buffer.alloc(32);
    fs.readSync(descriptor, start);
    fs.closeSync(descriptor);
    return start.toString("latin1");
  } catch (error) {
    throw new SetupError(`Cannot read ${file} (${codeOf(error)}). Name a backup file.`);
  }
}

function createByteReader(stream: AsyncIterable<Buffer>): (count: number) => Promise<Buffer> {
  const chunks = stream[Symbol.asyncIterator]();
  let held: Buffer = Buffer.alloc(0);
  return async (count) => {
    while (held.length < count) {
      const next = await chunks.next();
      if (next.done) {
        throw new Error("the backup ends too soon");
      }
      held = Buffer.concat([held, next.value]);
    }
    const taken = held.subarray(0, count);
    held = held.subarray(count);
    return taken;
  };
}

async function syncToDisk(path: string): Promise<void> {
  const handle = await open(path, "r");
  await handle.sync().finally(() => handle.close());
}

function refuseDamaged(file: string): never {
  throw new SetupError(`${file} is cut short or damaged. Restore another copy.`);
}
