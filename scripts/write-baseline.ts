// Writes baseline/ from the code. Without --force it refuses to drop what is there.
import { execFileSync } from "node:child_process";
import { parseArgs } from "node:util";
import { SetupError } from "#platform/config/setup-error";
import { checkoutRoot as root } from "../cli/checkout.js";
import { writeBaseline } from "../cli/contracts/baseline.js";
import { contracts } from "../cli/contracts/contracts.js";

const { values } = parseArgs({ options: { force: { type: "boolean", default: false } } });

try {
  await writeBaseline({ root, contracts, isForced: values.force });
  execFileSync("biome", ["format", "--write", "baseline"], { cwd: root });
  console.log("Wrote baseline/. Review it with git diff.");
} catch (error) {
  console.error(error instanceof SetupError ? error.message : error);
  process.exitCode = 1;
}
