import { GraphQLError } from "graphql";

/** Thrown by a check that cannot run, with the reason. */
export class Skipped extends Error {}

/** Prints a line for each check as it ends, and makes the command fail if one does. */
export function createReport() {
  const counts = { passed: 0, failed: 0, skipped: 0 };

  function print(verdict: string, name: string, details: string[] = []): void {
    const indented = details.flatMap((text) => text.split("\n")).map((line) => `        ${line}`);
    console.log([`${verdict.padEnd(6)}${name}`, ...indented].join("\n"));
  }

  return {
    /** A check fails by throwing, or by giving a list of problems that is not empty. */
    async check(name: string, run: () => unknown): Promise<void> {
      const outcome = await Promise.resolve().then(run).catch(toOutcome);
      if (outcome instanceof Skipped) {
        counts.skipped += 1;
        print("skip", `${name}: ${outcome.message}`);
      } else if (Array.isArray(outcome) && outcome.length > 0) {
        counts.failed += 1;
        process.exitCode = 1;
        print("FAIL", name, outcome.map(String));
      } else {
        counts.passed += 1;
        print("ok", name);
      }
    },
    finish(): void {
      console.log(`\n${counts.passed} passed, ${counts.failed} failed, ${counts.skipped} skipped.`);
    },
  };
}

function toOutcome(error: unknown): Skipped | string[] {
  if (error instanceof Skipped) {
    return error;
  }
  // A GraphQL error prints with its file and line.
  const isPlain = error instanceof Error && !(error instanceof GraphQLError);
  return [isPlain ? error.message : String(error)];
}
