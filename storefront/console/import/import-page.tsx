import { type FormEvent, useState } from "react";
import { Button } from "../../design/button.js";
import { Field, SelectField } from "../../design/field.js";
import { Notice } from "../../design/states.js";
import { announce } from "../layout/announcer.js";
import { Page } from "../layout/page.js";
import { DropZone } from "./drop-zone.js";
import { ImportProgress } from "./import-progress.js";
import { ImportResult } from "./import-result.js";
import { downloadCatalog, type Ending, type Progress, uploadCatalog } from "./transfer.js";
import "./import.css";

type Job = { isDryRun: boolean } & ({ progress: Progress } | { ending: Ending });

export function ImportPage() {
  const [file, setFile] = useState<File>();
  const [job, setJob] = useState<Job>();
  const [notice, setNotice] = useState<string>();
  const isRunning = job !== undefined && "progress" in job;

  async function submit(event: FormEvent<HTMLFormElement>): Promise<void> {
    event.preventDefault();
    if (isRunning) {
      return;
    }
    setNotice(file ? undefined : "Choose a file first.");
    if (file) {
      const parameters = parametersOf(event);
      const isDryRun = parameters.has("dryRun");
      const onProgress = (progress: Progress) => setJob({ isDryRun, progress });
      onProgress({ stage: "uploading", done: 0, total: file.size });
      setJob({ isDryRun, ending: await uploadCatalog({ file, parameters, onProgress }) });
    }
  }

  function choose(chosen: File): void {
    setFile(chosen);
    setJob(undefined);
    setNotice(undefined);
  }

  return (
    <Page
      title="Import"
      summary="The whole file is checked before anything is written."
      actions={<ExportButton onEnd={setNotice} />}
    >
      {notice && <Notice tone="danger">{notice}</Notice>}
      <form className="panel" aria-label="Import a file" onSubmit={submit}>
        <DropZone file={file} isLocked={isRunning} onChoose={choose} />
        <ReadingOptions />
        <div className="row">
          {/* Enter in a field presses the first button, and must not write. */}
          <Button type="submit" name="dryRun" value="true" isBusy={isRunning && job.isDryRun}>
            Check only
          </Button>
          <Button type="submit" variant="primary" isBusy={isRunning && !job.isDryRun}>
            Import
          </Button>
        </div>
        {isRunning && <ImportProgress progress={job.progress} />}
      </form>
      {job && "ending" in job && <ImportResult ending={job.ending} isDryRun={job.isDryRun} />}
    </Page>
  );
}

/** The importer's messages name the command's flags, so the hints do too. */
function ReadingOptions() {
  return (
    <details className="import-options">
      <summary>How to read the file</summary>
      <div className="across">
        <Field name="currency" label="Currency" hint="As --currency. Blank is the shop's own." />
        <SelectField
          name="decimal"
          label="Decimal mark"
          hint="As --decimal, for 1,234 and the like."
        >
          <option value="">Work it out</option>
          <option value="point">Point: 1,234.50</option>
          <option value="comma">Comma: 1.234,50</option>
        </SelectField>
        <Field name="encoding" label="Encoding" hint="As --encoding, such as shift_jis." />
      </div>
    </details>
  );
}

function ExportButton({ onEnd }: { onEnd(problem: string | undefined): void }) {
  const [isBusy, setIsBusy] = useState(false);
  async function download(): Promise<void> {
    setIsBusy(true);
    const problem = await downloadCatalog();
    setIsBusy(false);
    onEnd(problem);
    announce(problem ? undefined : "Catalogue exported");
  }
  return (
    <Button size="small" isBusy={isBusy} onClick={download}>
      Export the catalogue
    </Button>
  );
}

function parametersOf({ currentTarget, nativeEvent }: FormEvent<HTMLFormElement>): URLSearchParams {
  const submitter = nativeEvent instanceof SubmitEvent ? nativeEvent.submitter : null;
  const entries = [...new FormData(currentTarget, submitter)].flatMap(([name, value]) =>
    typeof value === "string" && value.trim() ? [[name, value.trim()]] : [],
  );
  return new URLSearchParams(entries);
}
