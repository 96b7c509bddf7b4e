import { readFileSync } from "node:fs";
import { disableFragmentWarnings } from "@apollo/client";
import { typedDocuments } from "./bff-types.js";
import { type Files, listFiles, root } from "./workspace.js";

/** The shop's operations on the web BFF, and the console's on the gateway, as typed documents. */
export function generateStorefrontTypes(gatewaySdl: string): Promise<Files> {
  // Each client has its own fragments, so a name such as Address may occur in several.
  disableFragmentWarnings();
  const schemas = {
    "storefront/shop": readFileSync(`${root}/bff-web/schema.graphql`, "utf8"),
    "storefront/console": gatewaySdl,
  };
  return Promise.all(
    Object.entries(schemas)
      .filter(([folder]) => listFiles(`${folder}/operations`).length > 0)
      .map(([folder, sdl]) => typedDocuments(folder, sdl)),
  );
}
