import { SingleBar } from "cli-progress";
import type { Progress } from "../../gateway/transfer/import-catalog.js";

/** Draws on standard error, and only if that is a terminal. */
export function createProgressBar(): { show: (progress: Progress) => void; stop(): void } {
  const bar = new SingleBar({
    stream: process.stderr,
    format: "{stage} [{bar}] {percentage}%  {value}/{total} rows",
    barsize: 30,
    clearOnComplete: true,
    // Otherwise it turns wrapping off, and a process that is killed leaves it so.
    linewrap: true,
  });
  return {
    show({ stage, rows, total }) {
      if (rows === 0) {
        bar.stop();
        bar.start(total, 0, { stage: stage === "checking" ? "Checking" : "Writing" });
      }
      bar.update(rows);
    },
    stop: () => bar.stop(),
  };
}
