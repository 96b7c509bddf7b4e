import { accountIdOf, type Principal, seesEverything } from "./principal.js";

/** Those of the accounts that the caller may read: their own, or all if they deal with customers. */
export function visibleAccounts(principal: Principal, ids: string[]): string[] {
  return seesEverything(principal) ? ids : ids.filter((id) => id === accountIdOf(principal));
}
