import { BaseSequencer, type TestSpecification } from "vitest/node";

const gathering = /\/test\/(e2e|browser|access|docs)\//;

/**
 * With no earlier run to go by, Vitest starts the largest files first. The longest to run only
 * gather suites from other files, so they would start last, and leave the other workers idle.
 */
export class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rankOf = ({ moduleId }: TestSpecification) => (gathering.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).toSorted((one, other) => rankOf(one) - rankOf(other));
  }
}
