import { counted } from "../text/words.js";
import type { Progress } from "./transfer.js";

const stages: Record<Progress["stage"], string> = {
  uploading: "Uploading",
  reading: "Reading the file",
  checking: "Checking",
  writing: "Writing",
};

export function ImportProgress({ progress }: { progress: Progress }) {
  const { stage, done, total } = progress;
  return (
    <div className="import-progress">
      <div className="row spread small">
        <strong role="status">{stages[stage]}</strong>
        <span className="muted">{extentOf(progress)}</span>
      </div>
      <progress
        aria-label={stages[stage]}
        max={total || 1}
        value={stage === "reading" ? 0 : done}
      />
    </div>
  );
}

function extentOf({ stage, done, total }: Progress): string | undefined {
  if (stage === "uploading") {
    return `${Math.floor((100 * done) / (total || 1))}%`;
  }
  return stage === "reading" ? undefined : `${done.toLocaleString()} of ${counted(total, "row")}`;
}
