import { readSettings } from "#platform/config/settings";
import { serveFrontDoor } from "#platform/front-door/serve";
import { connectGateway } from "#platform/graphql/gateway-client";
import type { Component } from "#platform/runtime/host";
import { createConsoleRoutes } from "./console/routes.js";
import { examples } from "./examples.js";
import { createFormats } from "./locale/formats.js";
import { readPreferences } from "./locale/preferences.js";
import type { Context } from "./models.js";
import { loadSchema } from "./schema.js";
import { createSessions } from "./session/sessions.js";
import { webSettings } from "./settings.js";
import { createShop } from "./shop.js";
import { createStorefrontRoute } from "./storefront/route.js";

const web: Component = {
  async start(host) {
    const settings = readSettings(webSettings, host.environment);
    const gateway = await connectGateway(host);
    const sessions = createSessions({ host, gateway, cookieName: "stoa_session" });
    const door = await serveFrontDoor<Context>({
      host,
      name: "bff-web",
      source: { schema: await loadSchema() },
      cors: { origins: settings.STOA_WEB_ALLOWED_ORIGINS },
      async createContext(caller) {
        const { call } = caller;
        const formats = createFormats(readPreferences(caller.header));
        const session = await sessions.open(caller);
        return { call, gateway, session, formats, shop: createShop({ gateway, session, call }) };
      },
      beforeSend: ({ context, response }) => sessions.save(context.session, response),
      routes: await createConsoleRoutes({ host, gateway }),
      examples,
      fallback: createStorefrontRoute(settings),
    });
    return door.dispose;
  },
};

export default web;
