import { findGraphAddresses, isReadyAt } from "#platform/discovery/graph-addresses";
import type { Host } from "#platform/runtime/host";
import {
  readVitals,
  type Vitals,
  vitalsPath,
  vitalsPatienceMs,
  vitalsShape,
} from "#platform/telemetry/vitals";

/** Leaves a domain the time to find that its database is silent, and to say so. */
export const patienceMs = vitalsPatienceMs + 1000;

/** What each instance of a component said. Undefined for one that said nothing in time. */
export type Instances = (Vitals | undefined)[];

const nothingToAdd: Vitals = { running: [], breakers: [], isStanding: true };

export async function askDomain(host: Host, name: string): Promise<Instances> {
  if (host.runs(name)) {
    return [await readVitals(host, name)];
  }
  return Promise.all((await findGraphAddresses(host, name)).map(fetchVitals));
}

/** A BFF's port is public, so it says only whether it is ready. */
export async function askBff(host: Host, name: string): Promise<Instances> {
  if (host.runs(name)) {
    return [nothingToAdd];
  }
  const addresses = await findGraphAddresses(host, name);
  const answers = await Promise.all(addresses.map((address) => isReadyAt(address, patienceMs)));
  return answers.map((isReady) => (isReady ? nothingToAdd : undefined));
}

/** It goes round the breakers: it must neither be refused by one, nor close one. */
async function fetchVitals(address: string): Promise<Vitals | undefined> {
  try {
    const signal = AbortSignal.timeout(patienceMs);
    const response = await fetch(new URL(vitalsPath, address), { signal, redirect: "manual" });
    const body = await response.text();
    // A subgraph that someone else wrote has answered all the same.
    return response.status === 404 ? nothingToAdd : vitalsShape.parse(JSON.parse(body));
  } catch {
    return undefined;
  }
}
