import { useSession } from "./session.js";

/** Who, besides an admin, is offered each thing. The services decide what is allowed. */
const holders = {
  readOrders: ["FULFILMENT", "SUPPORT", "VIEWER"],
  ship: ["FULFILMENT"],
  moveMoney: ["SUPPORT"],
  unblockOrders: ["FULFILMENT", "SUPPORT"],
  readProducts: ["CATALOG", "FULFILMENT", "SUPPORT", "VIEWER"],
  editProducts: ["CATALOG"],
  editStock: ["CATALOG", "FULFILMENT"],
  readDiscounts: ["CATALOG", "SUPPORT", "VIEWER"],
  editDiscounts: ["CATALOG"],
  readRates: ["CATALOG", "FULFILMENT", "SUPPORT", "VIEWER"],
  editRates: [],
  readReviews: ["CATALOG", "SUPPORT", "VIEWER"],
  moderateReviews: ["CATALOG", "SUPPORT"],
  runSystem: [],
} satisfies Record<string, string[]>;

export type Permission = keyof typeof holders;

export function useMay(): (permission: Permission) => boolean {
  const session = useSession();
  const roles = session.state === "signed-in" ? session.staff.roles : [];
  return (permission) => ["ADMIN", ...holders[permission]].some((role) => roles.includes(role));
}
