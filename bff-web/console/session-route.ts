import { GraphQLError } from "graphql";
import { z } from "zod";
import { createCaller } from "#platform/front-door/caller";
import type { Caller } from "#platform/front-door/options";
import { formatError } from "#platform/graphql/errors";
import type { GatewayClient } from "#platform/graphql/gateway-client";
import { HttpError, readJson, sendJson, setHeaders } from "#platform/http/messages";
import type { Route } from "#platform/http/server";
import { requestLimitOf } from "#platform/limits/request-limit";
import type { Host } from "#platform/runtime/host";
import { SignInDocument, SignOutDocument } from "../operations.generated.js";
import type { Session } from "../session/session.js";
import type { Sessions } from "../session/sessions.js";
import { accountFrom } from "../session/state.js";
import { ownOriginOnly, staffOf } from "./staff-sessions.js";

const largestBodyBytes = 16_384;

const required = (error: string) => z.string({ error }).min(1, { error });

const credentials = z.object(
  { email: required("Enter your email."), password: required("Enter your password.") },
  { error: "Send one JSON object, with email and password." },
);

const statuses = new Map<unknown, number>([
  ["RATE_LIMITED", 429],
  ["UNAVAILABLE", 503],
]);

interface Refusal {
  status: number;
  /** `field` is null when no input is at fault. */
  errors: { field: string | null; message: string }[];
  headers?: HttpError["headers"];
}

/** GET says who is signed in, POST signs staff in, and DELETE signs them out. */
export function createSessionRoute(options: {
  host: Host;
  gateway: GatewayClient;
  sessions: Sessions;
}): Route {
  const { host, gateway, sessions } = options;
  const limitRequest = requestLimitOf(host);

  async function signIn(session: Session, { request, call }: Caller): Promise<Refusal | undefined> {
    const { data: input, error } = credentials.safeParse(await readJson(request, largestBodyBytes));
    if (!input) {
      const errors = error.issues.map(({ path, message }) => at(path, message));
      return { status: 400, errors };
    }
    const { grant } = (await gateway.mutate(SignInDocument, { input }, call)).data;
    const account = accountFrom(grant);
    if (!account) {
      const errors = grant?.userErrors.map(({ field, message }) => at(field, message)) ?? [];
      return { status: 401, errors };
    }
    if (!account.profile.isStaff) {
      await gateway.mutate(SignOutDocument, { refreshToken: account.refreshToken }, call);
      const message = "This is a customer's account. The console is for staff.";
      return { status: 403, errors: [{ field: "email", message }] };
    }
    await session.begin(account);
    return undefined;
  }

  async function act(session: Session, caller: Caller): Promise<Refusal | undefined> {
    switch (caller.request.method) {
      case "GET":
        return undefined;
      case "POST":
        return signIn(session, caller);
      case "DELETE":
        await session.end();
        return undefined;
      default:
        throw new HttpError(405, "Use GET, POST or DELETE.", {
          headers: { allow: "GET, POST, DELETE" },
        });
    }
  }

  function refusalFor(error: unknown, { call }: Caller): Refusal {
    const { message, extensions } = formatError(error, { call, log: host.log });
    const errors = [{ field: null, message }];
    if (error instanceof HttpError) {
      return { status: error.status, errors, headers: error.headers };
    }
    const retryAfter = error instanceof GraphQLError ? error.extensions.retryAfter : undefined;
    const headers = { "retry-after": retryAfter?.toString() };
    return { status: statuses.get(extensions?.code) ?? 500, errors, headers };
  }

  return async (request, response) => {
    const caller = createCaller({ host, request, cors: ownOriginOnly });
    const refuse = ({ status, errors, headers = {} }: Refusal) => {
      setHeaders(response, headers);
      sendJson(response, status, { errors });
    };
    response.setHeader("cache-control", "no-store");
    try {
      await limitRequest(caller.call);
      const session = await sessions.open(caller);
      const refusal = await act(session, caller).finally(() => sessions.save(session, response));
      return refusal ? refuse(refusal) : sendJson(response, 200, { staff: staffOf(session) });
    } catch (error) {
      refuse(refusalFor(error, caller));
    }
  };
}

function at(path: readonly PropertyKey[] | null, message: string): Refusal["errors"][number] {
  const last = path?.at(-1);
  return { field: last === "email" || last === "password" ? last : null, message };
}
