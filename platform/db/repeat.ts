import { codeOf } from "../runtime/error-code.js";
import { isStaleStatement } from "./prepared-statements.js";

const mostAttempts = 3;

// A serialization failure, and a deadlock.
const clashCodes = /^(40001|40P01)$/;

/**
 * Runs a statement or a whole transaction again if the server undid it through no fault of its own.
 * A lost connection is not such a case: the commit may have gone through.
 */
export async function repeatIfUndone<Result>(work: () => Promise<Result>): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      const wasUndone = isStaleStatement(error) || clashCodes.test(codeOf(error) ?? "");
      if (!wasUndone || attempt === mostAttempts) {
        throw error;
      }
    }
  }
}
