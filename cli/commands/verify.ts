import { SetupError } from "#platform/config/setup-error";
import { reachServices } from "../service-access.js";
import { formatTable } from "../table.js";
import { type CheckResult, type Report, verifyShop } from "../verify/verify-shop.js";

const mostFindingsShown = 50;

export async function verify(options: { dataDir: string; wait: string; json?: boolean }) {
  const { dataDir, json } = options;
  const waitMs = parseSeconds(options.wait) * 1000;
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

function parseSeconds(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 3600) {
    throw new SetupError("--wait is not valid. Set it to a number of seconds from 0 to 3600.");
  }
  return Number(text);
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
