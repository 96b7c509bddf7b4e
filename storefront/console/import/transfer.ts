import { checkSession } from "../api/session.js";

export interface Progress {
  stage: "uploading" | "reading" | "checking" | "writing";
  /** Bytes while uploading, and rows after that. */
  done: number;
  total: number;
}

export interface Report {
  readAs: string;
  products: number;
  variants: number;
  created: number;
  updated: number;
  stockLevels: number;
  collections: number;
  examples: { handle: string; created: boolean; fields: string[] }[];
  warnings: string[];
}

export interface ImportFailure {
  message: string;
  problems?: { row?: number; column?: string; value?: string; message: string }[];
  problemCount?: number;
}

export type Ending = { report: Report } | { failure: ImportFailure };

type Line =
  | Ending
  | { progress: { stage: "checking" | "writing"; rows: number; total: number } }
  | { errors: { message: string }[] };

const brokenOff =
  "The connection broke off, and part of the file may be imported. Import it again to finish.";

/** Never rejects. It uses XMLHttpRequest, since fetch cannot tell how far an upload has got. */
export async function uploadCatalog(options: {
  file: File;
  parameters: URLSearchParams;
  onProgress(progress: Progress): void;
}): Promise<Ending> {
  const { file, parameters, onProgress } = options;
  if (!(await isReadable(file))) {
    return { failure: { message: "The file has changed, or cannot be read. Choose it again." } };
  }
  // A cookie that the upload itself renewed would reach other tabs only once that had ended.
  await checkSession();
  return new Promise((resolve) => {
    const request = new XMLHttpRequest();
    request.upload.onprogress = ({ loaded: done, total }) =>
      onProgress({ stage: done < total ? "uploading" : "reading", done, total });
    request.onprogress = () => {
      const line = lastLineOf(request);
      if (line && "progress" in line) {
        onProgress({ ...line.progress, done: line.progress.rows });
      }
    };
    request.onloadend = () => resolve(endingOf(lastLineOf(request)));
    request.open("POST", `/console/catalog/import?${parameters}`);
    request.setRequestHeader("content-type", "application/octet-stream");
    request.send(file);
  });
}

/** Saves the file only once all of it has come. Gives what went wrong, if anything did. */
export async function downloadCatalog(): Promise<string | undefined> {
  try {
    const response = await fetch("/console/catalog/export");
    if (!response.ok) {
      void checkSession();
      return (await response.json()).errors[0].message;
    }
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await response.blob());
    link.download = "catalogue.csv";
    link.click();
    URL.revokeObjectURL(link.href);
    return undefined;
  } catch {
    return "The export is not complete, and nothing was saved. Try again.";
  }
}

/** A browser refuses a file that was saved again after it was chosen. */
function isReadable(file: File): Promise<boolean> {
  return file
    .slice(0, 1)
    .arrayBuffer()
    .then(
      () => true,
      () => false,
    );
}

/** Undefined while that line is only half there, or if a proxy answered with a page. */
function lastLineOf({ responseText }: XMLHttpRequest): Line | undefined {
  const text = responseText.trimEnd();
  try {
    return JSON.parse(text.slice(text.lastIndexOf("\n") + 1));
  } catch {
    return undefined;
  }
}

function endingOf(line: Line | undefined): Ending {
  if (!line || "progress" in line) {
    return { failure: { message: brokenOff } };
  }
  return "errors" in line ? { failure: { message: line.errors[0]?.message ?? brokenOff } } : line;
}
