import { Counter, Gauge, Histogram, Registry } from "prom-client";
import { perHost } from "../runtime/host.js";
import { type Log, reasonOf } from "./log.js";

/** Seconds. The Go and Python services use the same. */
const buckets = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];

// Well within Prometheus's ten seconds, so that a frozen database costs only its own gauges.
const readTimeoutMs = 3000;

/** A label's values must be few: names from the code, and never an id or a client's text. */
interface Definition<Label extends string> {
  name: `stoa_${string}`;
  help: string;
  labelNames: readonly Label[];
}

interface Reading<Label extends string> {
  labels: Record<Label, string>;
  value: number;
}

type Read<Label extends string> = () => Reading<Label>[] | Promise<Reading<Label>[]>;

/** The metrics of one process. Components that ask for the same name share the metric. */
export interface Metrics {
  registry: Registry;
  counter<Label extends string>(definition: Definition<Label>): Counter<Label>;
  gauge<Label extends string>(definition: Definition<Label>): Gauge<Label>;
  /** Of durations, in seconds. */
  histogram<Label extends string>(definition: Definition<Label>): Histogram<Label>;
  /** A gauge that is read at each scrape. If `read` fails or is slow, its series are left out. */
  watch<Label extends string>(definition: Definition<Label>, read: Read<Label>): void;
}

export const metricsOf = perHost(({ log }) => createMetrics(log));

export function createMetrics(log: Log): Metrics {
  const registry = new Registry();
  const registers = [registry];
  const readers = new Map<string, Read<string>[]>();

  function addWatchedGauge(definition: Definition<string>): Read<string>[] {
    const reads: Read<string>[] = [];
    const gauge = new Gauge({ ...definition, registers: [], collect });
    async function collect(): Promise<void> {
      const readings = await Promise.all(reads.map((read) => tryReading(read, definition, log)));
      gauge.reset();
      for (const { labels, value } of readings.flat()) {
        gauge.set(labels, value);
      }
    }
    registry.registerMetric(gauge);
    return reads;
  }

  return {
    registry,
    counter(definition) {
      const known = registry.getSingleMetric(definition.name);
      return known instanceof Counter ? known : new Counter({ ...definition, registers });
    },
    gauge(definition) {
      const known = registry.getSingleMetric(definition.name);
      return known instanceof Gauge ? known : new Gauge({ ...definition, registers });
    },
    histogram(definition) {
      const known = registry.getSingleMetric(definition.name);
      return known instanceof Histogram
        ? known
        : new Histogram({ ...definition, buckets, registers });
    },
    watch(definition, read) {
      const reads = readers.get(definition.name) ?? addWatchedGauge(definition);
      readers.set(definition.name, reads);
      reads.push(read);
    },
  };
}

async function tryReading(read: Read<string>, { name }: Definition<string>, log: Log) {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_resolve, reject) => {
    timer = setTimeout(() => reject(new Error("It took too long.")), readTimeoutMs);
  });
  try {
    return await Promise.race([read(), timeout]);
  } catch (error) {
    log.debug({ metric: name, reason: reasonOf(error) }, "metric could not be read");
    return [];
  } finally {
    clearTimeout(timer);
  }
}
