import { decodeJwt } from "jose";
import { z } from "zod";
import { type StaffRole, staffRolesOf } from "#platform/auth/staff-roles";
import type { GatewayClient } from "#platform/graphql/gateway-client";
import type { CorsPolicy } from "#platform/http/cors";
import { HttpError } from "#platform/http/messages";
import type { Host } from "#platform/runtime/host";
import type { Session } from "../session/session.js";
import { createSessions, type Sessions } from "../session/sessions.js";

/** A storefront that may use a shopper's cookie does not get to use staff's. */
export const ownOriginOnly: CorsPolicy = { origins: [] };

/** A frozen customers domain must not hold up the page that says so. */
const longestRefreshMs = 2000;

const rolesClaim = z.array(z.string()).optional();

export interface Staff {
  email: string;
  name: string;
  roles: StaffRole[];
}

export function createStaffSessions(options: { host: Host; gateway: GatewayClient }): Sessions {
  const { host, gateway } = options;
  const hurried: GatewayClient = {
    ...gateway,
    mutate(document, variables, call) {
      const deadline = Math.min(call.deadline ?? Infinity, Date.now() + longestRefreshMs);
      return gateway.mutate(document, variables, { ...call, deadline });
    },
  };
  return createSessions({ host, gateway: hurried, cookieName: "stoa_console" });
}

/** From the cookie alone, so that it needs no domain. */
export function staffOf({ state: { account } }: Session): Staff | null {
  if (!account?.profile.isStaff) {
    return null;
  }
  const { email, name } = account.profile;
  const roles = staffRolesOf(rolesClaim.parse(decodeJwt(account.accessToken).roles));
  return { email, name, roles };
}

export function notSignedIn(): HttpError {
  return new HttpError(401, "Sign in to the console.", { code: "UNAUTHENTICATED" });
}
