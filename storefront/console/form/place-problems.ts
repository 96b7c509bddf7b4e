import type { Problem } from "./entries.js";

export interface Placed {
  byName: Map<string, string>;
  /** What no control is at fault for. */
  general: string[];
}

/** Gives each problem to the control that holds its path, or else to the first one within it. */
export function placeProblems(problems: Problem[], names: string[]): Placed {
  const placed: Placed = { byName: new Map(), general: [] };
  for (const { path, message } of problems) {
    const name =
      names.find((candidate) => `${path}.`.startsWith(`${candidate}.`)) ??
      names.find((candidate) => candidate.startsWith(`${path}.`));
    if (!name) {
      placed.general.push(message);
    } else if (!placed.byName.has(name)) {
      placed.byName.set(name, message);
    }
  }
  return placed;
}
