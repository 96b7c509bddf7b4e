import { serveFrontDoor } from "#platform/front-door/serve";
import type { Component } from "#platform/runtime/host";
import { examples } from "./examples.js";
import { createSource } from "./source.js";
import { loadSupergraph } from "./supergraph.js";
import { openSupergraphFile } from "./supergraph-file.js";
import { createTransferRoutes } from "./transfer/http/routes.js";

const gateway: Component = {
  async start(host) {
    const log = host.log.child({ component: "gateway" });
    const file = await openSupergraphFile(host.environment, log);

    const sourceOf = (supergraphSdl: string) => createSource(supergraphSdl, { host, log });

    const door = await serveFrontDoor({
      host,
      name: "gateway",
      source: await sourceOf(file?.sdl ?? (await loadSupergraph(host, log))),
      cors: "any",
      createContext: ({ call }) => ({ call }),
      routes: createTransferRoutes(host),
      examples,
    });
    host.graphs.set("gateway", {
      execute: (request, call) => door.execute(request, { call }),
      subscribe: (request, call) => door.subscribe(request, { call }),
    });
    const stopWatching = file?.watch(async (sdl) => door.replaceSource(await sourceOf(sdl)));
    return async () => {
      await stopWatching?.();
      host.graphs.delete("gateway");
      return door.dispose();
    };
  },
};

export default gateway;
