import type { Bus } from "../events/bus.js";
import type { Metrics } from "./metrics.js";

/** A consumer that is down cannot speak for itself, so every process reports them all. */
export function watchConsumers(metrics: Metrics, bus: Bus): void {
  metrics.watch(
    {
      name: "stoa_consumer_lag_events",
      help: "Events that a consumer has not finished with.",
      labelNames: ["consumer"],
    },
    async () => toReadings(await bus.countBacklog()),
  );
  metrics.watch(
    {
      name: "stoa_dead_letters",
      help: "Events that a consumer gave up on.",
      labelNames: ["consumer"],
    },
    async () => {
      const [backlog, letters] = await Promise.all([bus.countBacklog(), bus.countDeadLetters()]);
      // A zero tells a consumer without dead letters from one that could not be asked about.
      const zeros = [...backlog.keys()].map((consumer) => [consumer, 0] as const);
      return toReadings(new Map([...zeros, ...letters]));
    },
  );
}

function toReadings(counts: Map<string, number>) {
  return [...counts].map(([consumer, value]) => ({ labels: { consumer }, value }));
}
