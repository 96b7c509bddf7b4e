import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import type { Readable } from "node:stream";

/** Where mail goes when no SMTP server is set: one file for each message, for the owner alone. */
export interface MailFolder {
  write(id: string, message: Buffer | Readable): Promise<void>;
  /** A message that has no file is no error. */
  remove(ids: string[]): Promise<void>;
}

export function createMailFolder(dataDirectory: string): MailFolder {
  const folder = resolve(dataDirectory, "mail");
  const pathOf = (id: string) => join(folder, `${id}.eml`);
  const draftOf = (id: string) => join(folder, `.${id}.draft`);
  return {
    async write(id, message) {
      await mkdir(folder, { recursive: true, mode: 0o700 });
      // Whoever watches the folder never sees half a message.
      await writeFile(draftOf(id), message, { mode: 0o600 });
      await rename(draftOf(id), pathOf(id));
    },
    async remove(ids) {
      for (const id of ids) {
        await rm(draftOf(id), { force: true });
        await rm(pathOf(id), { force: true });
      }
    },
  };
}
