import iconv from "iconv-lite";
import { fileError, quoted } from "../findings.js";
import { readStart, type Source } from "./source.js";

const advice =
  "Save it as UTF-8, or name its encoding with --encoding, such as windows-1251, gbk or shift_jis.";

// Western text has its accents one or two at a time, and Windows-1252 leaves five bytes unused.
const notWestern = /[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]/;

/** A byte-order mark is surer than anyone's word, so it wins over `given`. */
export async function detectEncoding(source: Source, given?: string): Promise<string> {
  if (given !== undefined && !iconv.encodingExists(given)) {
    throw fileError(`--encoding ${quoted(given)} is not known. Try windows-1252 or shift_jis.`);
  }
  const start = await readStart(source, 1024);
  const marked = markedEncoding(start);
  const encoding = marked ?? given ?? unmarkedUtf16(start);
  if (encoding !== undefined) {
    await checkDecodes(source, encoding);
    return encoding;
  }
  return (await isUtf8(source)) ? "UTF-8" : westernOrRefuse(source);
}

export async function* decode(source: Source, encoding: string): AsyncIterable<string> {
  const decoder = iconv.getDecoder(encoding);
  for await (const chunk of source.open()) {
    yield decoder.write(Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length));
  }
  yield decoder.end() ?? "";
}

function markedEncoding(start: Buffer): string | undefined {
  const marks = { efbbbf: "UTF-8", fffe0000: "UTF-32LE", fffe: "UTF-16LE", feff: "UTF-16BE" };
  const hex = start.toString("hex", 0, 4);
  return Object.entries(marks).find(([mark]) => hex.startsWith(mark))?.[1];
}

/** Headers are ASCII, which in UTF-16 makes every other byte zero. */
function unmarkedUtf16(start: Buffer): string | undefined {
  const zerosAt = (side: number) => start.filter((byte, at) => byte === 0 && at % 2 === side);
  const [even, odd] = [zerosAt(0).length, zerosAt(1).length];
  if (Math.abs(even - odd) <= start.length / 8) {
    return undefined;
  }
  return odd > even ? "UTF-16LE" : "UTF-16BE";
}

async function isUtf8(source: Source): Promise<boolean> {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  const accepts = (chunk?: Uint8Array) => {
    try {
      decoder.decode(chunk, { stream: chunk !== undefined });
      return true;
    } catch {
      return false;
    }
  };
  for await (const chunk of source.open()) {
    if (!accepts(chunk)) {
      return false;
    }
  }
  return accepts();
}

async function checkDecodes(source: Source, encoding: string): Promise<void> {
  // Unicode text may hold a replacement character of its own.
  const isSound = /^utf-?8$/i.test(encoding) ? await isUtf8(source) : /^utf/i.test(encoding);
  const line = isSound ? undefined : await findLine(source, encoding, /\ufffd/);
  if (line !== undefined) {
    throw fileError(`Line ${line} is not valid in the encoding ${encoding}. Retype it there.`);
  }
}

async function westernOrRefuse(source: Source): Promise<string> {
  const line = await findLine(source, "latin1", notWestern);
  if (line !== undefined) {
    throw fileError(`The file is not UTF-8, and line ${line} is not Windows-1252. ${advice}`);
  }
  if ((await findLine(source, "UTF-8", /[\u0080-\ufffc]/)) !== undefined) {
    const broken = await findLine(source, "UTF-8", /\ufffd/);
    throw fileError(`The file is partly UTF-8, but line ${broken} is not. ${advice}`);
  }
  return "Windows-1252";
}

async function findLine(source: Source, encoding: string, pattern: RegExp) {
  const lineEnds = (text: string) => text.match(/\r\n?|\n/g)?.length ?? 0;
  let line = 1;
  let overlap = "";
  for await (const chunk of decode(source, encoding)) {
    const text = overlap + chunk;
    const found = pattern.exec(text);
    line += lineEnds(text.slice(0, found?.index)) - lineEnds(overlap);
    if (found) {
      return line;
    }
    overlap = text.slice(-3);
  }
  return undefined;
}
