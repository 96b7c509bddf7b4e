import { Code, ConnectError } from "@connectrpc/connect";
import { authenticatorOf } from "#platform/auth/authenticator-of";
import type { DeadLetterFilter } from "#platform/events/nats-dead-letters";
import { oneAtATime } from "#platform/resilience/patience";
import { type Call, remainingMs } from "#platform/rpc/call";
import type { Host } from "#platform/runtime/host";
import { replayLetters } from "./broker.js";
import { type Survey, surveySystem } from "./survey.js";

export interface System {
  readStatus(call: Call): Promise<Survey>;
  /** Gives how many letters went back. */
  replay(filter: DeadLetterFilter, call: Call): Promise<number>;
}

export function createSystem(host: Host): System {
  const survey = oneAtATime(() => surveySystem(host));

  async function requireAdmin({ token }: Call): Promise<void> {
    if (!host.environment.STOA_PUBLIC_KEYS) {
      const message = "The gateway cannot tell who is an admin. Give it STOA_PUBLIC_KEYS.";
      throw new ConnectError(message, Code.Unavailable);
    }
    const principal = await authenticatorOf(host)(token);
    if (principal.role === "anonymous") {
      throw new ConnectError("Sign in as an admin.", Code.Unauthenticated);
    }
    if (principal.role !== "staff" || !principal.staffRoles.includes("ADMIN")) {
      throw new ConnectError("Admins only.", Code.PermissionDenied);
    }
  }

  return {
    async readStatus(call) {
      await requireAdmin(call);
      return survey();
    },
    async replay(filter, call) {
      await requireAdmin(call);
      return replayLetters(host, filter, remainingMs(call));
    },
  };
}
