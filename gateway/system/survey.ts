import type { Host } from "#platform/runtime/host";
import { readVitals } from "#platform/telemetry/vitals";
import { domains } from "../../subgraphs/registry.js";
import { type BrokerState, readBroker } from "./broker.js";
import type { CircuitBreaker, SystemComponent } from "./graph/types.generated.js";
import { judgeDatabase, judgeInstances, mergeBreakers, type Verdict } from "./health.js";
import { askBff, askDomain, type Instances, patienceMs } from "./instances.js";

const bffs = ["bff-web", "bff-mobile"];

const skipped: Verdict = { health: "SKIPPED", problem: "STOA_SKIP leaves it out." };

export interface Survey extends Partial<BrokerState> {
  checkedAt: Date;
  components: SystemComponent[];
  breakers: CircuitBreaker[];
}

/** Asks everything at once, and needs no supervisor. What is silent costs only its own part. */
export async function surveySystem(host: Host): Promise<Survey> {
  const checkedAt = new Date();
  const leftOut = host.environment.STOA_SKIP?.split(/[\s,]+/) ?? [];
  const wanted = domains.map(({ name }) => name).filter((name) => !leftOut.includes(name));
  const [ofBffs, ofDomains, own, broker] = await Promise.all([
    askEach(bffs, (name) => askBff(host, name)),
    askEach(wanted, (name) => askDomain(host, name)),
    readVitals(host, "gateway"),
    readBroker(host, patienceMs),
  ]);
  const components: SystemComponent[] = [
    ...[...ofBffs].map(
      ([name, instances]) =>
        ({ name, kind: "BFF", essential: false, ...judgeInstances(instances) }) as const,
    ),
    { name: "gateway", kind: "GATEWAY", essential: true, health: "UP" },
    ...domains.map(({ name, essential }) => {
      const instances = ofDomains.get(name);
      const verdict = instances ? judgeInstances(instances) : skipped;
      return { name, kind: "DOMAIN", essential, ...verdict } as const;
    }),
    { name: "nats", kind: "BROKER", essential: false, ...judgeBroker(host, broker) },
    { name: "postgres", kind: "DATABASE", essential: true, ...judgeDatabase(ofDomains) },
  ];
  const breakers = mergeBreakers([own, ...[...ofDomains.values()].flat()]);
  return { checkedAt, components, breakers, ...broker };
}

async function askEach(names: string[], ask: (name: string) => Promise<Instances>) {
  return new Map(await Promise.all(names.map(async (name) => [name, await ask(name)] as const)));
}

function judgeBroker({ environment }: Host, broker: BrokerState | undefined): Verdict {
  if (!environment.STOA_NATS_URL) {
    return { health: "UNKNOWN", problem: "The gateway has no STOA_NATS_URL." };
  }
  return broker
    ? { health: "UP" }
    : { health: "DOWN", problem: "It does not answer. Events wait in the outboxes." };
}
