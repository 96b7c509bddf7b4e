import { Badge, type Tone } from "../../design/badge.js";
import type { SystemStatusFragment } from "../operations.generated.js";
import { counted, inWords } from "../text/words.js";

type Component = SystemStatusFragment["components"][number];
type Part = Component & { notes: string[] };

/** An outbox is emptied every second, so a shorter wait means nothing. */
const notableWaitSeconds = 5;

const tones: Record<Component["health"], Tone> = {
  UP: "good",
  DEGRADED: "warning",
  DOWN: "danger",
  SKIPPED: "neutral",
  UNKNOWN: "neutral",
};

/** The architecture from top to bottom, in the order that a request passes through it. */
export function SystemMap({ status, isStale }: { status: SystemStatusFragment; isStale: boolean }) {
  const parts = status.components.map(
    (component): Part =>
      isStale
        ? { ...component, health: "UNKNOWN", notes: [] }
        : { ...component, notes: notesOn(component, status) },
  );
  const ofKind = (...kinds: Component["kind"][]) =>
    parts.filter(({ kind }) => kinds.includes(kind));
  const [bffs, stores] = [ofKind("BFF"), ofKind("BROKER", "DATABASE")];
  return (
    <section className="system-map" aria-label="Architecture">
      <Tier label="Backends for frontends" parts={bffs} />
      <Wires parts={bffs} shape="joining" />
      <Tier label="Gateway" parts={ofKind("GATEWAY")} />
      <div className="system-wires" aria-hidden="true">
        <span data-shape="straight">Federated GraphQL</span>
      </div>
      <div className="system-domains">
        <p className="small muted">Domains: a subgraph and a service each</p>
        <Tier label="Domains" parts={ofKind("DOMAIN")} />
      </div>
      <Wires parts={stores} shape="straight" />
      <Tier label="Infrastructure" parts={stores} />
    </section>
  );
}

function Tier({ label, parts }: { label: string; parts: Part[] }) {
  return (
    <ul className="system-tier plain-list" aria-label={label}>
      {parts.map(({ name, health, notes }) => (
        <li key={name} className="system-part" data-health={health} aria-label={name}>
          <strong>{name}</strong>
          <Badge tone={tones[health]}>{inWords(health)}</Badge>
          {notes.map((note) => (
            <span key={note} className="detail">
              {note}
            </span>
          ))}
        </li>
      ))}
    </ul>
  );
}

const carried: Partial<Record<Component["kind"], string>> = { BROKER: "Events", DATABASE: "SQL" };

function Wires({ parts, shape }: { parts: Part[]; shape: "joining" | "straight" }) {
  return (
    <div className="system-wires" aria-hidden="true">
      {parts.map(({ name, kind, health }) => (
        <span key={name} data-shape={shape} data-health={health}>
          {carried[kind]}
        </span>
      ))}
    </div>
  );
}

function notesOn(component: Component, status: SystemStatusFragment): string[] {
  const { name, health, problem, outboxAgeSeconds } = component;
  const consumers = status.consumers?.filter((each) => each.name.startsWith(`${name}-`)) ?? [];
  const lag = consumers.reduce((sum, each) => sum + each.lag, 0);
  const letters = consumers.reduce((sum, each) => sum + each.deadLetterCount, 0);
  const wait = Math.round(outboxAgeSeconds ?? 0);
  return [
    health !== "SKIPPED" && problem,
    status.breakers.some(({ target, open }) => open && target === name) && "Breaker open",
    lag > 0 && `${counted(lag, "event")} behind`,
    letters > 0 && counted(letters, "dead letter"),
    wait >= notableWaitSeconds && `Outbox waiting ${wait.toLocaleString()} s`,
  ].filter((note) => typeof note === "string");
}
