import { readFile } from "node:fs/promises";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { readSettings } from "#platform/config/settings";
import { serveFrontDoor } from "#platform/front-door/serve";
import { connectGateway } from "#platform/graphql/gateway-client";
import type { Route } from "#platform/http/server";
import type { Component } from "#platform/runtime/host";
import { checkAppVersion, versionHeader } from "./app-version.js";
import { examplesFrom } from "./examples.js";
import { createImagePicker } from "./images.js";
import type { Context } from "./models.js";
import { createLookup } from "./persisted/lookup.js";
import { buildManifest, type Manifest, readManifest } from "./persisted/manifest.js";
import { resolvers } from "./resolvers.js";
import { allowRevalidation } from "./revalidation.js";
import { mobileSettings } from "./settings.js";

const mobile: Component = {
  async start(host) {
    const settings = readSettings(mobileSettings, host.environment);
    const typeDefs = await readFile(new URL("schema.graphql", import.meta.url), "utf8");
    const schema = makeExecutableSchema({ typeDefs, resolvers });
    const builtIn = await buildManifest();
    const file = settings.STOA_MOBILE_MANIFEST_FILE;
    const manifest = file ? await readManifest(file, schema) : builtIn;
    const lookUp = createLookup(manifest, { isOnly: settings.STOA_MOBILE_PERSISTED_ONLY });
    const imageUrl = createImagePicker(settings.STOA_MOBILE_IMAGE_URL_TEMPLATE);
    const gateway = await connectGateway(host);
    const door = await serveFrontDoor<Context>({
      host,
      name: "bff-mobile",
      source: { schema },
      cors: "any",
      compress: true,
      resolveRequest(request, caller) {
        // An old app's operations may have left the manifest, and it must still hear why.
        checkAppVersion(caller.header(versionHeader), settings.STOA_MOBILE_MIN_VERSION);
        return lookUp(request);
      },
      createContext: ({ call }) => ({ call, gateway, imageUrl }),
      beforeSend: allowRevalidation,
      routes: file ? {} : { "/manifest.json": manifestRoute(builtIn) },
      examples: examplesFrom(builtIn),
    });
    return door.dispose;
  },
};

function manifestRoute(manifest: Manifest): Route {
  const body = JSON.stringify(manifest, null, 2);
  return async (_request, response) => {
    response.setHeader("content-type", "application/json");
    response.end(body);
  };
}

export default mobile;
