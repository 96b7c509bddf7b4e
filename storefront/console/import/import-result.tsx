import { Notice } from "../../design/states.js";
import { Facts, Panel } from "../layout/page.js";
import { Table } from "../layout/table.js";
import { counted } from "../text/words.js";
import type { Ending, ImportFailure, Report } from "./transfer.js";

const longestValue = 80;

export function ImportResult({ ending, isDryRun }: { ending: Ending; isDryRun: boolean }) {
  return "report" in ending ? (
    <ImportReport report={ending.report} isDryRun={isDryRun} />
  ) : (
    <RowReport failure={ending.failure} />
  );
}

function RowReport({ failure }: { failure: ImportFailure }) {
  const { message, problems = [], problemCount = 0 } = failure;
  return (
    <>
      <Notice tone="danger">{message}</Notice>
      {problems.length > 0 && (
        <Table
          label="Errors"
          rows={problems.map((problem, index) => ({ ...problem, key: String(index) }))}
          keyOf={({ key }) => key}
          columns={[
            { heading: "Where", cell: ({ row }) => (row ? `Row\u00a0${row}` : "The file") },
            { heading: "Column", cell: ({ column }) => column },
            { heading: "Value", cell: ({ value }) => value && <code>{shortened(value)}</code> },
            { heading: "Problem", cell: (problem) => problem.message },
          ]}
        />
      )}
      {problemCount > problems.length && (
        <p className="muted">And {(problemCount - problems.length).toLocaleString()} more.</p>
      )}
    </>
  );
}

function ImportReport({ report, isDryRun }: { report: Report; isDryRun: boolean }) {
  const { products, variants, created, updated, warnings } = report;
  const total = `${counted(products, "product")} with ${counted(variants, "variant")}`;
  return (
    <>
      <Notice tone={isDryRun ? "info" : "good"}>
        {isDryRun ? `Would import ${total}. Nothing was written.` : `Imported ${total}.`}
      </Notice>
      <div className="columns halves">
        <Panel title="Report">
          <Facts
            facts={{
              "Read as": report.readAs,
              "New products": created.toLocaleString(),
              "Updated products": updated.toLocaleString(),
              "Unchanged products": (products - created - updated).toLocaleString(),
              "Stock levels changed": report.stockLevels.toLocaleString(),
              "Collections changed": report.collections.toLocaleString(),
            }}
          />
        </Panel>
        <Panel title="Warnings">
          {warnings.length === 0 ? (
            <p className="muted">There are none.</p>
          ) : (
            <ul className="plain-list divided small">
              {warnings.map((warning) => (
                <li key={warning}>{warning}</li>
              ))}
            </ul>
          )}
        </Panel>
      </div>
      {report.examples.length > 0 && <Changes report={report} isDryRun={isDryRun} />}
    </>
  );
}

function Changes({ report, isDryRun }: { report: Report; isDryRun: boolean }) {
  const { examples, created, updated } = report;
  const more = created + updated - examples.length;
  return (
    <Panel title={isDryRun ? "What would change" : "What changed"}>
      <Table
        label="Changes"
        rows={examples}
        keyOf={({ handle }) => handle}
        columns={[
          { heading: "Product", cell: ({ handle }) => handle },
          { heading: "Change", cell: (each) => (each.created ? "New" : each.fields.join(", ")) },
        ]}
      />
      {more > 0 && <p className="muted">And {more.toLocaleString()} more.</p>}
    </Panel>
  );
}

function shortened(value: string): string {
  return value.length > longestValue ? `${value.slice(0, longestValue)}…` : value;
}
