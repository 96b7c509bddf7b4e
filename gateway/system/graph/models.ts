import type { DeadLetter as Letter } from "#platform/events/nats-dead-letters";
import type { ConsumerState } from "#platform/events/nats-operations";
import type { Call } from "#platform/rpc/call";
import type { System } from "../system.js";

export type Context = { call: Call; system: System };

export type EventConsumer = ConsumerState;
export type DeadLetter = Letter;
