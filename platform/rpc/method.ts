import type {
  DescMessage,
  DescService,
  Message,
  MessageInitShape,
  MessageShape,
} from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import type { z } from "zod";
import type { Principal, Role } from "../auth/principal.js";
import { holdsAny, type StaffRole } from "../auth/staff-roles.js";
import { parseRequest } from "../validation/parse.js";
import type { Call } from "./call.js";

/** A call whose token has been checked. Pass it on to call another service as the same caller. */
export interface VerifiedCall<Allowed extends Role = Role> extends Call {
  principal: Extract<Principal, { role: Allowed }>;
}

export interface Method<Input, Result> {
  input: Input;
  invoke(request: unknown, call: VerifiedCall): Result;
}

/** One `method()` for each RPC, whose input has a rule for every field of the request. */
export type Handlers<Service extends DescService> = {
  [Name in keyof Service["method"]]: Method<
    { shape: RulesFor<Service["method"][Name]["input"]> },
    Service["method"][Name]["methodKind"] extends "server_streaming"
      ? AsyncIterable<MessageInitShape<Service["method"][Name]["output"]>>
      : Promise<Reply<Service["method"][Name]["output"]>>
  >;
};

/** A handler whose response has no fields need not return one. */
type Reply<Response extends DescMessage> = keyof RulesFor<Response> extends never
  ? // biome-ignore lint/suspicious/noConfusingVoidType: this is what a promise resolves to
    void
  : MessageInitShape<Response>;

type RulesFor<Request extends DescMessage> = Record<
  Exclude<keyof MessageShape<Request>, keyof Message>,
  z.ZodType
>;

/** Declares an RPC: who may call it, what is valid, and the use case that answers. */
export function method<Allowed extends Role, Input extends z.ZodObject, Result>(definition: {
  allow: readonly Allowed[];
  /** Which staff may call, besides admins. Without it none may, unless anonymous callers may. */
  staff?: readonly StaffRole[];
  input: Input;
  handle(input: z.output<Input>, call: VerifiedCall<Allowed>): Result;
}): Method<Input, Result> {
  const { allow, staff = [], input, handle } = definition;
  const isPublic = allow.some((role) => role === "anonymous");
  return {
    input,
    invoke(request, call) {
      if (!isAllowed(call, allow)) {
        throw denial(call.principal);
      }
      if (!isPublic) {
        requireStaffRole(call.principal, staff);
      }
      return handle(parseRequest(input, request), call);
    },
  };
}

function isAllowed<Allowed extends Role>(
  call: VerifiedCall,
  allow: readonly Allowed[],
): call is VerifiedCall & VerifiedCall<Allowed> {
  return allow.some((role) => role === call.principal.role);
}

/** Refuses staff who are not admins and hold none of these roles. Other callers pass. */
export function requireStaffRole(principal: Principal, wanted: readonly StaffRole[]): void {
  if (principal.role === "staff" && !holdsAny(principal.staffRoles, wanted)) {
    const names = [...new Set(["ADMIN", ...wanted])].join(" or ");
    throw new ConnectError(`This needs the staff role ${names}.`, Code.PermissionDenied);
  }
}

export function denial(principal: Principal): ConnectError {
  return principal.role === "anonymous"
    ? new ConnectError("This needs a bearer token. Sign in first.", Code.Unauthenticated)
    : new ConnectError("This token does not allow that.", Code.PermissionDenied);
}
