import { randomInt } from "node:crypto";
import { Kind } from "graphql";
import type { Operation } from "../graphql/operations.js";
import { HttpError } from "../http/messages.js";
import type { Call } from "../rpc/call.js";
import { perHost } from "../runtime/host.js";
import { resilienceOf } from "./settings.js";

/** The queries that a buyer needs, at any front door: `checkoutPreview`, `cartPage` and so on. */
const buyingFields = /^(checkout|cart|myCart)/;

/** Runs a query or mutation if there is room for it, and otherwise rejects with a 503. */
export type Admit = <Result>(
  operation: Operation,
  call: Call,
  work: () => Promise<Result>,
) => Promise<Result>;

/** The front doors of one process share its event loop, and so they share its room. */
export const admissionOf = perHost((host): Admit => {
  const most = resilienceOf(host).STOA_MAX_CONCURRENT_OPERATIONS;
  let underWay = 0;

  function hasRoom(operation: Operation, { client }: Call): boolean {
    // What a BFF hands on was admitted there, and may be half done.
    if (underWay < most / 2 || client?.source === "component") {
      return true;
    }
    return underWay < most && !isBrowsing(operation);
  }

  return async (operation, call, work) => {
    if (!hasRoom(operation, call)) {
      throw overloaded();
    }
    underWay += 1;
    try {
      return await work();
    } finally {
      underWay -= 1;
    }
  };
});

function isBrowsing({ kind, definition }: Operation): boolean {
  return (
    kind === "query" &&
    !definition.selectionSet.selections.some(
      (selection) => selection.kind === Kind.FIELD && buyingFields.test(selection.name.value),
    )
  );
}

/** The wait varies, so that those who were turned away together do not come back together. */
function overloaded(): HttpError {
  const retryAfter = randomInt(1, 4);
  return new HttpError(503, `The shop is busy. Try again in ${retryAfter} s.`, {
    code: "UNAVAILABLE",
    extensions: { retryAfter },
    headers: { "retry-after": String(retryAfter) },
  });
}
