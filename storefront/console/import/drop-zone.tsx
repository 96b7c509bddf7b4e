import { type DragEvent, useState } from "react";

const units = ["byte", "kilobyte", "megabyte"] as const;

/** A file input, so a keyboard works it too. */
export function DropZone(props: { file?: File; isLocked: boolean; onChoose(file: File): void }) {
  const { file, isLocked, onChoose } = props;
  const [isOver, setIsOver] = useState(false);

  function choose(files: FileList | null): void {
    const [chosen] = files ?? [];
    if (chosen && !isLocked) {
      onChoose(chosen);
    }
  }

  function follow(event: DragEvent): void {
    event.preventDefault();
    setIsOver(event.type === "dragover" && !isLocked);
    if (event.type === "drop") {
      choose(event.dataTransfer.files);
    }
  }

  return (
    <label
      className="drop-zone"
      data-over={isOver}
      onDragOver={follow}
      onDragLeave={follow}
      onDrop={follow}
    >
      <input
        className="visually-hidden"
        type="file"
        accept=".csv,.tsv,.txt,.xlsx"
        disabled={isLocked}
        onChange={({ currentTarget }) => {
          choose(currentTarget.files);
          // Otherwise choosing the same file again, once it is corrected, would be no change.
          currentTarget.value = "";
        }}
      />
      <svg viewBox="0 0 24 24" aria-hidden="true">
        <path d="M12 15V4M7.5 8.5 12 4l4.5 4.5M4 15v3a2 2 0 0 0 2 2h12a2 2 0 0 0 2-2v-3" />
      </svg>
      <strong>{file?.name ?? "Drop a file here, or choose one"}</strong>
      <span className="small muted">
        {file
          ? `${formatSize(file.size)}. Drop or choose another file to replace it.`
          : "Shopify's or WooCommerce's product CSV, or an .xlsx workbook"}
      </span>
    </label>
  );
}

function formatSize(bytes: number): string {
  const power = Math.min(2, Math.floor(Math.log10(bytes || 1) / 3));
  return (bytes / 1000 ** power).toLocaleString(undefined, {
    style: "unit",
    unit: units[power],
    unitDisplay: power === 0 ? "long" : "short",
    maximumFractionDigits: 1,
  });
}
