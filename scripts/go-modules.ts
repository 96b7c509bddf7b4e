import { reasonOf } from "#platform/telemetry/log";
import { go, goEnvironment } from "../cli/backends/go.js";
import { workplaceOf } from "../cli/backends/workplace.js";
import { domains } from "../subgraphs/registry.js";

export const goDomains = domains.filter(({ backend }) => backend === "go").map(({ name }) => name);

/**
 * How to run Go in a domain's module. Without Go it says so and gives nothing, since Node is all
 * that a contributor needs, but in CI it throws.
 */
export async function findGo(domain: string, task: string) {
  const workplace = workplaceOf(domain, process.env);
  try {
    await go.check(workplace);
    return { cwd: workplace.source, env: goEnvironment(workplace) };
  } catch (error) {
    if (process.env.CI) {
      throw error;
    }
    console.error(`SKIPPED: ${task} of ${domain}. ${reasonOf(error)}`);
    return undefined;
  }
}
