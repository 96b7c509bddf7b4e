import type { Principal } from "#platform/auth/principal";
import type { EnumName } from "#platform/rpc/enums";
import type { ActorKind, TimelineKind } from "#proto/orders/v1/orders_pb";
import type { Order } from "./order.js";

export interface Actor {
  kind: EnumName<typeof ActorKind>;
  id?: string;
}

export interface Entry {
  kind: EnumName<typeof TimelineKind>;
  /** Never personal data: the timeline cannot be erased. */
  message: string;
  /** Stoa itself when absent. */
  actor?: Actor;
}

/** An order's next state. With entries it is news, and gets a version and an event. */
export interface Change {
  order: Order;
  entries: Entry[];
}

export function actorOf(principal: Principal): Actor {
  switch (principal.role) {
    case "customer":
      return { kind: "CUSTOMER", id: principal.id };
    case "staff":
      return { kind: "STAFF", id: principal.id };
    case "service":
      return { kind: "SYSTEM" };
    default:
      return { kind: "GUEST" };
  }
}

export function staffActor(id: string | undefined): Actor | undefined {
  return id === undefined ? undefined : { kind: "STAFF", id };
}

export function countOfUnits(lines: readonly { quantity: number }[]): string {
  const count = lines.reduce((total, { quantity }) => total + quantity, 0);
  return count === 1 ? "1 unit" : `${count} units`;
}
