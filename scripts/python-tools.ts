import { ensureBuilt } from "../cli/backends/build.js";
import { pythonTools } from "../cli/backends/python.js";
import type { Workplace } from "../cli/backends/toolchain.js";
import { workplaceOf } from "../cli/backends/workplace.js";
import type { Command } from "../cli/processes/child.js";

export function pythonWorkplace(): Workplace {
  return workplaceOf("recommendations", process.env);
}

export function hasPython(): Promise<boolean> {
  return pythonTools.check(pythonWorkplace()).then(
    () => true,
    () => false,
  );
}

/** An interpreter that has the pinned tools. They are installed into the cache on first use. */
export function preparePythonTools(): Promise<Command> {
  return ensureBuilt({
    name: "python-tools",
    toolchain: pythonTools,
    workplace: pythonWorkplace(),
    beforeBuilding: () => console.error("Installing the Python tools, once."),
  });
}
