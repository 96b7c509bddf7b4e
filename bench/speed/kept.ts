import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type Dispose, startAll } from "#platform/runtime/dispose";
import { runTool } from "../../cli/processes/run-tool.js";
import type { OnDispose, Run } from "./run.js";

/**
 * Gives a copy of a loaded data directory, so that every side starts from the same rows. `load`
 * fills the original unless an earlier part or run has.
 */
export async function copyOfLoaded(
  run: Run,
  loaded: { name: string; load(directory: string, onDispose: OnDispose): Promise<void> },
  onDispose: OnDispose,
): Promise<string> {
  const original = join(run.keptDirectory, loaded.name);
  if (!existsSync(original)) {
    mkdirSync(run.keptDirectory, { recursive: true });
    // It gets its name only when it is whole.
    const draft = mkdtempSync(`${original}-draft-`);
    onDispose(() => remove(draft));
    const stop: Dispose = await startAll((onStop) => loaded.load(join(draft, "data"), onStop));
    await stop();
    renameSync(join(draft, "data"), original);
  }
  const copy = join(run.directory, `${loaded.name}-copy`);
  onDispose(() => remove(copy));
  await runTool({ file: "cp", args: ["-a", original, copy] });
  // Or the first commits that are measured would wait for the copy to reach the disk.
  await runTool({ file: "sync", args: ["--file-system", copy] });
  return copy;
}

function remove(directory: string): void {
  rmSync(directory, { recursive: true, force: true, maxRetries: 5 });
}
