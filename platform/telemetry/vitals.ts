import { z } from "zod";
import { sendJson } from "../http/messages.js";
import type { Route } from "../http/server.js";
import { answerWithin, oneAtATime } from "../resilience/patience.js";
import { type Host, perHost } from "../runtime/host.js";
import { metricsOf } from "./metrics.js";

export const vitalsPath = "/vitals";

/** How long a process waits for what a domain stands on. Whoever asks it must wait longer. */
export const vitalsPatienceMs = 1500;

const breaker = z.object({
  target: z.string(),
  hop: z.enum(["rpc", "graphql"]),
  isOpen: z.boolean(),
});

export const vitalsShape = z.object({
  /** The components of the process, which share its breakers. */
  running: z.array(z.string()),
  breakers: z.array(breaker),
  /** A domain has a database, or else a service in another process. */
  standsOn: z.enum(["database", "service"]).optional(),
  isStanding: z.boolean(),
  outboxAgeSeconds: z.number().optional(),
});

/** What one instance of a component says of itself, for the system map. */
export type Vitals = z.output<typeof vitalsShape>;

interface Footing {
  standsOn: NonNullable<Vitals["standsOn"]>;
  /** Rejects if it is down. A database gives its outbox's age, and a service `true`. */
  ask(): Promise<number | true>;
}

const footingsOf = perHost(() => new Map<string, Footing>());

export function watchVitals(
  host: Host,
  domain: string,
  standsOn: Footing["standsOn"],
  ask: Footing["ask"],
): void {
  footingsOf(host).set(domain, { standsOn, ask: oneAtATime(ask) });
}

export async function readVitals(host: Host, component: string): Promise<Vitals> {
  const footing = footingsOf(host).get(component);
  const answer = footing ? await answerWithin(vitalsPatienceMs, footing.ask()) : true;
  return {
    running: [...host.running],
    breakers: await readBreakers(host),
    standsOn: footing?.standsOn,
    isStanding: answer !== undefined,
    outboxAgeSeconds: typeof answer === "number" ? answer : undefined,
  };
}

/** Like /metrics, it takes no token and belongs on a private port. */
export function vitalsRoute(host: Host, component: string): Route {
  return async (_request, response) => sendJson(response, 200, await readVitals(host, component));
}

/** From the gauge, so that the map and the alerts cannot disagree. */
async function readBreakers(host: Host): Promise<Vitals["breakers"]> {
  const gauge = await metricsOf(host).registry.getSingleMetric("stoa_circuit_breaker_open")?.get();
  return (gauge?.values ?? []).map(({ labels, value }) =>
    breaker.parse({ ...labels, isOpen: value > 0 }),
  );
}
