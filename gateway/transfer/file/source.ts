/** A file that can be read more than once: from a disk, or from an upload. */
export interface Source {
  /** In bytes. */
  size: number;
  open(): AsyncIterable<Uint8Array>;
}

/** A workbook knows which of its cells are numbers, and those are never ambiguous. */
export type RawCell = string | number;

/** A grid of cells, whatever it was saved as. */
export interface Sheet {
  /** Such as "UTF-8 text". */
  description: string;
  /** Where the point is as likely to group thousands as to mark decimals. */
  isSemicolonSeparated: boolean;
  /** Every row from the first, empty ones too. */
  rows(): AsyncIterable<RawCell[]> | Iterable<RawCell[]>;
}

export function sourceOf(bytes: Uint8Array): Source {
  const chunkSize = 65_536;
  return {
    size: bytes.length,
    async *open() {
      for (let start = 0; start < bytes.length; start += chunkSize) {
        yield bytes.subarray(start, start + chunkSize);
      }
    },
  };
}

export async function readStart(source: Source, length: number): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let read = 0;
  for await (const chunk of source.open()) {
    chunks.push(chunk);
    read += chunk.length;
    if (read >= length) {
      break;
    }
  }
  return Buffer.concat(chunks).subarray(0, length);
}
