import { Code, ConnectError } from "@connectrpc/connect";
import { verifyingSettings } from "#platform/auth/keys";
import { createAuthenticator, expiredToken } from "#platform/auth/tokens";
import { readSettings } from "#platform/config/settings";
import type { DeadLetterFilter } from "#platform/events/nats-dead-letters";
import { oneAtATime } from "#platform/resilience/patience";
import { type Call, remainingMs } from "#platform/rpc/call";
import { type Host, perHost } from "#platform/runtime/host";
import { replayLetters } from "./broker.js";
import { type Survey, surveySystem } from "./survey.js";

/** A working day. Nobody can renew a token while customers is out, which is when the map is needed. */
const graceSeconds = 8 * 3600;

export interface System {
  readStatus(call: Call): Promise<Survey>;
  /** Gives how many letters went back. */
  replay(filter: DeadLetterFilter, call: Call): Promise<number>;
}

const lenientAuthenticatorOf = perHost(({ environment }) => {
  if (!environment.STOA_PUBLIC_KEYS) {
    const message = "The gateway cannot tell who is an admin. Give it STOA_PUBLIC_KEYS.";
    throw new ConnectError(message, Code.Unavailable);
  }
  const { STOA_PUBLIC_KEYS } = readSettings(verifyingSettings, environment);
  return createAuthenticator(STOA_PUBLIC_KEYS, { graceSeconds });
});

export function createSystem(host: Host): System {
  const survey = oneAtATime(() => surveySystem(host));

  async function requireAdmin({ token }: Call): Promise<{ hasExpired: boolean }> {
    const principal = await lenientAuthenticatorOf(host)(token);
    if (principal.role === "anonymous") {
      throw new ConnectError("Sign in as an admin.", Code.Unauthenticated);
    }
    const hasExpired = principal.expiresAt <= Date.now();
    if (principal.role !== "staff" || !principal.staffRoles.includes("ADMIN")) {
      throw hasExpired ? expiredToken() : new ConnectError("Admins only.", Code.PermissionDenied);
    }
    return { hasExpired };
  }

  return {
    async readStatus(call) {
      const { hasExpired } = await requireAdmin(call);
      const status = await survey();
      const customers = status.components.find(({ name }) => name === "customers");
      if (hasExpired && customers?.health !== "DOWN") {
        throw expiredToken();
      }
      return status;
    },
    async replay(filter, call) {
      if ((await requireAdmin(call)).hasExpired) {
        throw expiredToken();
      }
      return replayLetters(host, filter, remainingMs(call));
    },
  };
}
