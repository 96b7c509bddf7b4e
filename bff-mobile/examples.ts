import type { Example } from "#platform/front-door/options";
import type { Manifest } from "./persisted/manifest.js";

const variablesByName = new Map([
  ["Feed", { width: 360 }],
  ["Product", { handle: "a handle from the feed", width: 1080 }],
  ["SignIn", { idempotencyKey: "a random UUID", email: "", password: "" }],
  ["Home", { width: 360 }],
  ["OrderUpdated", { id: "an order's id" }],
]);

/** The explorers open with some of the reference operations. */
export function examplesFrom({ operations }: Manifest): Example[] {
  return [...variablesByName].flatMap(([title, variables]) =>
    operations
      .filter(({ name }) => name === title)
      .map(({ body }) => ({ title, query: body, variables })),
  );
}
