import type { ServerResponse } from "node:http";
import { readSettings } from "#platform/config/settings";
import type { Caller } from "#platform/front-door/options";
import type { GatewayClient } from "#platform/graphql/gateway-client";
import type { Host } from "#platform/runtime/host";
import { createSessionCookie } from "./cookie.js";
import { Session } from "./session.js";
import { sessionSettings } from "./settings.js";

export interface Sessions {
  /** Reads the caller's cookie, and refreshes its tokens if they are due. */
  open(caller: Caller): Promise<Session>;
  /** Has to follow every `open` over HTTP, or a refresh is lost. */
  save(session: Session, response: ServerResponse): Promise<void>;
}

/** Sessions under different cookie names know nothing of each other. */
export function createSessions(options: {
  host: Host;
  gateway: GatewayClient;
  cookieName: string;
}): Sessions {
  const { host, gateway, cookieName } = options;
  const settings = readSettings(sessionSettings, host.environment);
  const cookie = createSessionCookie({
    name: cookieName,
    secret: settings.STOA_SESSION_SECRET,
    oldSecrets: settings.STOA_OLD_SESSION_SECRETS,
    isSecure: host.settings.STOA_MODE === "production",
  });

  return {
    async open(caller) {
      const found = await cookie.read(caller.request.headers.cookie);
      const session = new Session({ caller, cookie, gateway, log: host.log }, found);
      if ((session.state.account?.refreshDueAt ?? Infinity) <= Date.now()) {
        await session.refresh();
      }
      return session;
    },
    async save(session, response) {
      const header = await session.changedCookie();
      if (header) {
        response.appendHeader("set-cookie", header);
      }
    },
  };
}
