import { join } from "node:path";
import type { Environment } from "#platform/config/settings";
import { SetupError } from "#platform/config/setup-error";
import { runTool } from "../processes/run-tool.js";
import type { Toolchain } from "./toolchain.js";

/** `python3` may be the system's own and too old, beside a newer one under its full name. */
const interpreters = ["python3", "python3.14", "python3.13", "python3.12", "python3.11", "python"];

/** Ignore PYTHON* settings and the user's own packages, and write no __pycache__. */
const pythonFlags = ["-E", "-s", "-B"];

/** Debian ships Python without ensurepip, and then a venv cannot be made. */
const probe = `
import sys, ensurepip, venv
assert sys.version_info >= (3, 11)
print(sys.version, sys.base_prefix)
`;

/** Runs a folder's __main__.py, in a venv that holds its requirements.txt. */
export const python: Toolchain = {
  ...venvOf("requirements.txt"),
  command: ({ source, output }) => ({ file: pythonIn(output), args: [...pythonFlags, source] }),
};

/** A venv that holds a folder's requirements-dev.txt. Add `-m` and a tool to its command. */
export const pythonTools: Toolchain = {
  ...venvOf("requirements-dev.txt"),
  command: ({ output }) => ({ file: pythonIn(output), args: pythonFlags }),
};

function venvOf(requirements: string): Omit<Toolchain, "command"> {
  return {
    check: async ({ environment }) => (await findPython(environment)).version,
    // The source runs from where it is, so only the pins go into a build.
    isInput: (path) => path === "requirements.txt" || path === requirements,
    async build({ environment, output, run }) {
      const { file } = await findPython(environment);
      // pip runs `rustc --version` for its user agent, and rustup would then make ~/.rustup.
      const options = { env: { ...environment, RUSTUP_HOME: environment.TMPDIR } };
      await run({ file, args: [...pythonFlags, "-m", "venv", output], options });
      // Wheels only: installing then runs no package's code, and needs no compiler.
      const flags = [
        "--only-binary=:all:",
        "--disable-pip-version-check",
        "--no-cache-dir",
        "--no-input",
      ];
      await run({
        file: pythonIn(output),
        args: [...pythonFlags, "-m", "pip", "install", ...flags, "--requirement", requirements],
        options,
      });
    },
  };
}

/** A venv that has been moved still works through its interpreter, though not by its scripts. */
function pythonIn(venv: string): string {
  return join(venv, "bin", "python");
}

async function findPython(env: Environment): Promise<{ file: string; version: string }> {
  for (const name of interpreters) {
    const command = { file: name, args: ["-I", "-B", "-c", probe], options: { env } };
    const version = await runTool(command).catch(() => "");
    if (version) {
      return { file: name, version };
    }
  }
  throw new SetupError(
    "Python was not found. Install Python 3.11 or later, with its venv module, and put it on PATH.",
  );
}
