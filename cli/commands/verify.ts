import { reachServices } from "../service-access.js";
import { formatTable } from "../table.js";
import { readTimeFlag } from "../time-flag.js";
import { type CheckResult, type Report, verifyShop } from "../verify/verify-shop.js";

const mostFindingsShown = 50;

export async function verify(options: { dataDir: string; wait: string; json?: boolean }) {
  const { dataDir, json } = options;
  const waitMs = readTimeFlag("--wait", options.wait, { least: "0s", most: "1h" }) * 1000;
  const access = await reachServices({ dataDir, environment: process.env }).catch((error) => {
    if (json) {
      console.log(asJson({ ok: false, checks: [] }));
    }
    throw error;
  });
  const report = await verifyShop(access, { waitMs }).finally(access.dispose);
  console.log(json ? asJson(report) : asText(report));
  process.exitCode = report.ok ? 0 : 1;
}

function asJson(report: Report): string {
  return JSON.stringify(report, null, 2);
}

function asText({ ok, checks }: Report): string {
  const rows = checks.map(({ name, state, checked, findings }) =>
    [name, state, checked, findings.length].map(String),
  );
  return [
    ...formatTable([["CHECK", "STATE", "RECORDS", "FINDINGS"], ...rows]),
    "",
    ...checks.flatMap(detailsOf),
    ok ? "Every invariant holds." : "The shop did not pass.",
  ].join("\n");
}

function detailsOf({ name, error, findings }: CheckResult): string[] {
  const lines = findings
    .slice(0, mostFindingsShown)
    .map(
      ({ ids, what, expected, actual }) =>
        `${ids.join(" ")}: ${what}: expected ${expected}, found ${actual}`,
    );
  if (findings.length > lines.length) {
    lines.push(`${findings.length - lines.length} more. --json shows all.`);
  }
  return (error ? [error] : lines).map((line) => `${name}: ${line}`);
}
