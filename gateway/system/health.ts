import type { CircuitBreaker, SystemComponent } from "./graph/types.generated.js";
import type { Instances } from "./instances.js";

export type Verdict = Pick<SystemComponent, "health" | "problem" | "outboxAgeSeconds">;

const footingProblems = {
  database: "It cannot reach its database.",
  service: "Its subgraph runs, but its service does not answer.",
};

export function judgeInstances(instances: Instances): Verdict {
  const working = instances.filter((vitals) => vitals?.isStanding);
  if (working.length === 0) {
    const standsOn = instances.find(Boolean)?.standsOn;
    return {
      health: "DOWN",
      problem: standsOn ? footingProblems[standsOn] : "It does not answer.",
    };
  }
  const ages = working.flatMap((vitals) => vitals?.outboxAgeSeconds ?? []);
  const outboxAgeSeconds = ages.length > 0 ? Math.max(...ages) : undefined;
  if (working.length < instances.length) {
    const problem = `Instances that work: ${working.length} of ${instances.length}.`;
    return { health: "DEGRADED", problem, outboxAgeSeconds };
  }
  return { health: "UP", outboxAgeSeconds };
}

/** The gateway has no database, so it goes by what the domains say of theirs. */
export function judgeDatabase(domains: Map<string, Instances>): Verdict {
  const witnesses = [...domains].flatMap(([name, instances]) => {
    const reports = instances.filter((vitals) => vitals?.standsOn === "database");
    const isReached = reports.some((vitals) => vitals?.isStanding);
    return reports.length > 0 ? [{ name, isReached }] : [];
  });
  const cutOff = witnesses.filter(({ isReached }) => !isReached).map(({ name }) => name);
  if (witnesses.length === 0) {
    return { health: "UNKNOWN", problem: "No domain that has a database answers." };
  }
  if (cutOff.length === witnesses.length) {
    return { health: "DOWN", problem: "No domain can reach its database." };
  }
  return cutOff.length > 0
    ? { health: "DEGRADED", problem: `Out of reach for ${cutOff.join(", ")}.` }
    : { health: "UP" };
}

/** The components of one process, and the instances of one component, report the same breakers. */
export function mergeBreakers(instances: Instances): CircuitBreaker[] {
  const merged = new Map<string, CircuitBreaker>();
  for (const { running: callers, breakers } of instances.flatMap((vitals) => vitals ?? [])) {
    for (const { target, hop, isOpen } of breakers) {
      const key = `${callers} ${target} ${hop}`;
      merged.set(key, {
        callers,
        target,
        hop: hop === "rpc" ? "RPC" : "GRAPHQL",
        open: isOpen || merged.get(key)?.open === true,
      });
    }
  }
  return [...merged.values()];
}
