import { codeOf } from "../runtime/error-code.js";

/** The name of the unique constraint or index that a write broke, if that is what went wrong. */
export function brokenUniqueConstraint(error: unknown): string | undefined {
  const isUniqueViolation = error instanceof Error && codeOf(error) === "23505";
  return isUniqueViolation && "constraint" in error ? String(error.constraint) : undefined;
}

// Socket errors; SQLSTATE classes 08 (connection), 40 (a deadlock), 53 (out of connections, disk or
// memory) and 57 (stopping, starting, out of time); read-only; and the other timeouts.
const outageCodes = /^(E[A-Z_]+|(08|40|53|57)...|25006|25P0[34]|55P03)$/;
// The driver's own errors have no code.
const outageMessages = /^Connection terminated|^timeout exceeded when trying|is not queryable/;

/** The database cannot do the work just now, and is likely to recover by itself. */
export function isDatabaseOutage(error: unknown): boolean {
  if (!(error instanceof Error)) {
    return false;
  }
  const code = codeOf(error) ?? "";
  return (outageCodes.test(code) && !code.startsWith("ERR_")) || outageMessages.test(error.message);
}

// A refused login, a database that is missing or closed, and the server's own faults.
const troubleCodes = /^(28|3D|55|58|XX)...$/;

/** The database is at fault, and not what was asked of it, so the same work may succeed later. */
export function isDatabaseTrouble(error: unknown): boolean {
  return (
    isDatabaseOutage(error) || (error instanceof Error && troubleCodes.test(codeOf(error) ?? ""))
  );
}
