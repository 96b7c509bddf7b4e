import { codeOf } from "../runtime/error-code.js";

/** The name of the unique constraint or index that a write broke, if that is what went wrong. */
export function brokenUniqueConstraint(error: unknown): string | undefined {
  const isUniqueViolation = error instanceof Error && codeOf(error) === "23505";
  return isUniqueViolation && "constraint" in error ? String(error.constraint) : undefined;
}

// Socket errors; SQLSTATE classes 08 (connection) and 57P (shutting down, starting up);
// 53300 (too many connections); and 57014 and 25P03 (out of time).
const outageCodes = /^(E[A-Z_]+|08...|57P0[123]|53300|57014|25P03)$/;
// The driver's own errors have no code.
const outageMessages = /^Connection terminated|^timeout exceeded when trying|is not queryable/;

export function isDatabaseOutage(error: unknown): boolean {
  if (!(error instanceof Error)) {
    return false;
  }
  const code = codeOf(error) ?? "";
  return (outageCodes.test(code) && !code.startsWith("ERR_")) || outageMessages.test(error.message);
}

// Read-only, a deadlock, out of resources, a lock or statement timeout, and the server's own faults.
const troubleCodes = /^(25006|(28|3D|40|53|55|57|58|XX)...)$/;

/** The database is at fault, and not what was asked of it, so the same work may succeed later. */
export function isDatabaseTrouble(error: unknown): boolean {
  return (
    isDatabaseOutage(error) || (error instanceof Error && troubleCodes.test(codeOf(error) ?? ""))
  );
}
