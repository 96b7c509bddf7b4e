import { mkdtemp, statfs } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

const memory = "/dev/shm";
const roomNeededBytes = 4 * 2 ** 30;

/** A folder for a test server's files. It is in memory where there is room, so a sync is free. */
export async function makeScratchFolder(): Promise<string> {
  const hasRoom = await statfs(memory).then(
    ({ bavail, bsize }) => bavail * bsize >= roomNeededBytes,
    () => false,
  );
  return mkdtemp(join(hasRoom ? memory : tmpdir(), "stoa-test-"));
}
