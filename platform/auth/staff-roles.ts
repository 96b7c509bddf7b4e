/** ADMIN may do all that staff may. Each of the others may do only what names it. */
export const staffRoles = ["ADMIN", "CATALOG", "FULFILMENT", "SUPPORT", "VIEWER"] as const;

export type StaffRole = (typeof staffRoles)[number];

/** The roles that may read customers, their orders and all that hangs from those. */
export const customerReaders = ["FULFILMENT", "SUPPORT", "VIEWER"] as const;

/** A token without the claim is an admin's. A role from a later release grants nothing here. */
export function staffRolesOf(claim: readonly string[] | undefined): StaffRole[] {
  return claim ? staffRoles.filter((role) => claim.includes(role)) : ["ADMIN"];
}

export function holdsAny(held: readonly StaffRole[], wanted: readonly StaffRole[]): boolean {
  return held.some((role) => role === "ADMIN" || wanted.includes(role));
}
