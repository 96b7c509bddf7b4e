import { disableFragmentWarnings } from "@apollo/client";
import { typedDocuments } from "./bff-types.js";
import type { Files } from "./workspace.js";

/** The shop's operations on the web BFF, and the console's on the gateway, as typed documents. */
export function generateStorefrontTypes(schemas: {
  gatewaySdl: string;
  webSdl: string;
}): Promise<Files> {
  // Each client has its own fragments, so a name such as Address may occur in several.
  disableFragmentWarnings();
  return Promise.all([
    typedDocuments("storefront/shop", schemas.webSdl),
    typedDocuments("storefront/console", schemas.gatewaySdl),
  ]);
}
