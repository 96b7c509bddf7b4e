import type { Generated, GeneratedAlways, Kysely } from "kysely";
import type { Address } from "#platform/address/address";
import type { Status } from "./order.js";
import type { Step } from "./saga/steps.js";
import type { Actor, Entry } from "./timeline.js";

export type Db = Kysely<Tables>;

export interface Tables {
  orders: {
    id: string;
    number: GeneratedAlways<bigint>;
    state: unknown;
    keyScope: string;
    idempotencyKey: string;
    fingerprint: string;
    changedAt: Generated<Date>;
    status: GeneratedAlways<Status>;
    customerId: GeneratedAlways<string | null>;
    email: GeneratedAlways<string | null>;
    isHeld: GeneratedAlways<boolean>;
  };
  timeline: {
    position: GeneratedAlways<bigint>;
    orderId: string;
    kind: Entry["kind"];
    message: string;
    actor: Actor["kind"];
    actorId: string | null;
    at: GeneratedAlways<Date>;
  };
  sagas: {
    id: string;
    orderId: string;
    steps: Step[];
    revision: Generated<number>;
    runAt: Date;
    attempts: Generated<number>;
    failingSince: Date | null;
    lastError: string | null;
    traceparent: string | null;
  };
  customerReplicas: {
    id: string;
    version: number;
    erased: boolean;
    email: string | null;
    name: string | null;
    addresses: { id: string; isDefault: boolean; address: Address }[];
    defaultAddressChangedAt: Date | null;
  };
}
