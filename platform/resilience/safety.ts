import type { DescMethod } from "@bufbuild/protobuf";
import { MethodOptions_IdempotencyLevel as Level } from "@bufbuild/protobuf/wkt";
import type { GraphRequest } from "../graphql/graph.js";
import type { Call } from "../rpc/call.js";

/** A read may be cancelled, hedged and repeated. An idempotent write may only be repeated. */
export type Safety = "read" | "idempotent" | "unsafe";

export function safetyOfMethod({ idempotency }: DescMethod): Safety {
  if (idempotency === Level.NO_SIDE_EFFECTS) {
    return "read";
  }
  return idempotency === Level.IDEMPOTENT ? "idempotent" : "unsafe";
}

/** For what components send: one operation, printed before its fragments. */
export function safetyOfRequest({ query }: GraphRequest): Safety {
  return /^\s*(query\b|\{)/.test(query) ? "read" : "unsafe";
}

/** A write that has begun runs to its end, with the calls that it makes, whoever still waits. */
export function cancellableIfRead(call: Call, safety: Safety): Call {
  return safety === "read" || !call.signal ? call : { ...call, signal: undefined };
}
