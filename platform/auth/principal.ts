import { customerReaders, holdsAny, type StaffRole } from "./staff-roles.js";

/**
 * Who is calling. `id` is an account for `customer` and `staff`, the one order that the token
 * opens for `order`, and a domain's name for `service`.
 */
export type Principal =
  | { role: "anonymous" }
  | Bearer<"customer">
  | (Bearer<"staff"> & { staffRoles: readonly StaffRole[] })
  | Bearer<"order">
  | Bearer<"service">;

interface Bearer<Name> {
  role: Name;
  id: string;
  /** Milliseconds since the epoch. */
  expiresAt: number;
}

export type Role = Principal["role"];

export const tokenRoles = ["customer", "staff", "order", "service"] as const;

/** The subject of the staff tokens that the command line signs. It has no account. */
export const operatorId = "operator";

export const anyone = ["anonymous", ...tokenRoles] as const;

/** The account that is signed in, if one is. */
export function accountIdOf(principal: Principal): string | undefined {
  return principal.role === "customer" || principal.role === "staff" ? principal.id : undefined;
}

/** Services see every customer's objects, and so do staff whose roles deal with customers. */
export function seesEverything(principal: Principal): boolean {
  return principal.role === "staff"
    ? holdsAny(principal.staffRoles, customerReaders)
    : principal.role === "service";
}

/** Services and all staff see what is not personal but not public: drafts, and stock on hand. */
export function seesBackOffice(principal: Principal): boolean {
  return principal.role === "staff" || principal.role === "service";
}

/** The one rule for an order and all that hangs from it: payment, shipments, timeline. */
export function maySeeOrder(
  principal: Principal,
  order: { orderId: string; customerId?: string | null },
): boolean {
  if (principal.role === "order") {
    return principal.id === order.orderId;
  }
  if (principal.role === "customer") {
    return principal.id === order.customerId;
  }
  return seesEverything(principal);
}
