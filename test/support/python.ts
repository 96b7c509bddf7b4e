import { hasPython } from "../../scripts/python-tools.js";

export { preparePythonTools, pythonWorkplace } from "../../scripts/python-tools.js";

/** Never in CI, where a missing Python must fail. */
export const skipsPython = !process.env.CI && !(await hasPython());

if (skipsPython) {
  process.stderr.write("\nSKIPPED: the tests that need Python. Install Python 3.11 or later.\n\n");
}
