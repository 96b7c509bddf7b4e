import { counted, describeProblem, type FileError } from "../../gateway/transfer/findings.js";
import type { ImportReport } from "../../gateway/transfer/import-catalog.js";

export function describeImport(report: ImportReport, dryRun: boolean): string {
  const { products, variants, created, updated, stockLevels, collections, warnings } = report;
  const total = `${counted(products, "product")} with ${counted(variants, "variant")}`;
  return [
    ...(dryRun ? describeExamples(report) : []),
    `${dryRun ? "Would import" : "Imported"} ${total} (${report.readAs}).`,
    `  Products: ${created} new, ${updated} updated, ${products - created - updated} unchanged`,
    `  Changed: ${counted(stockLevels, "stock level")}, ${counted(collections, "collection")}`,
    ...(warnings.length > 0 ? [`${counted(warnings.length, "warning")}:`] : []),
    ...warnings.map((warning) => `  ${warning}`),
    ...(dryRun ? ["This was a dry run. Nothing was written."] : []),
  ].join("\n");
}

export function describeProblems({ problems, count }: FileError): string {
  const more = count > problems.length ? [`And ${count - problems.length} more.`] : [];
  return [...problems.map(describeProblem), ...more].join("\n");
}

function describeExamples({ examples, created, updated }: ImportReport): string[] {
  const lines = examples.map(({ handle, created: isNew, fields }) =>
    isNew ? `create ${handle}` : `update ${handle}: ${fields.join(", ")}`,
  );
  const more = created + updated - examples.length;
  return more > 0 ? [...lines, `and ${more} more`] : lines;
}
