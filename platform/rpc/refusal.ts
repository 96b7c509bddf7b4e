import { Code, ConnectError } from "@connectrpc/connect";
import { ViolationCode, ViolationSchema } from "#proto/common/v1/violation_pb";
import { type EnumName, enumName } from "./enums.js";

export interface Violation {
  code: EnumName<typeof ViolationCode>;
  /** The path of the request field at fault. Empty when no one field is. */
  field: string[];
  message: string;
}

const connectCodes: Record<Violation["code"], Code> = {
  INVALID: Code.InvalidArgument,
  NOT_FOUND: Code.NotFound,
  TAKEN: Code.AlreadyExists,
  CONFLICT: Code.FailedPrecondition,
  BAD_CREDENTIALS: Code.Unauthenticated,
  OUT_OF_STOCK: Code.FailedPrecondition,
  PRICE_CHANGED: Code.FailedPrecondition,
  DISCOUNT_UNAVAILABLE: Code.FailedPrecondition,
  PAYMENT_DECLINED: Code.FailedPrecondition,
};

// gRPC sends an error in trailers, and its clients take 8 KiB of those. The summary goes twice,
// escaped and in base64, and the details go in base64 with their type's name.
const summaryBytes = 900;
const detailsBytes = 2800;
const detailOverheadBytes = 70;

/** The error for something that the caller can put right. GraphQL shows it as a UserError. */
export function refuse(
  code: Violation["code"],
  field: (string | number)[],
  message: string,
): ConnectError {
  return refusal([{ code, field: field.map(String), message }]);
}

export function refusal(violations: Violation[]): ConnectError {
  const summary = violations
    .map(({ field, message }) => (field.length > 0 ? `${field.join(".")}: ${message}` : message))
    .join(" ");
  const details = violations.map((violation) => ({
    desc: ViolationSchema,
    value: { ...violation, code: ViolationCode[violation.code] },
  }));
  const message = Buffer.from(summary).subarray(0, summaryBytes).toString();
  return new ConnectError(message, connectCodes[violations[0]?.code ?? "INVALID"], {}, details);
}

/** For gRPC: a refusal keeps only as many of its violations as the caller is sure to read. */
export function fitTrailers(error: unknown): unknown {
  const violations = violationsOf(error);
  let bytes = 0;
  const fitting = violations.filter(({ field, message }, index) => {
    bytes += detailOverheadBytes + Buffer.byteLength(`${field}${message}`);
    return index === 0 || bytes <= detailsBytes;
  });
  return fitting.length < violations.length ? refusal(fitting) : error;
}

/** Empty unless the error is a refusal. Any other error leaves a write's outcome unknown. */
export function violationsOf(error: unknown): Violation[] {
  if (!(error instanceof ConnectError)) {
    return [];
  }
  return error.findDetails(ViolationSchema).map(({ code, field, message }) => ({
    // A service of a later release may have more codes.
    code: code && code in ViolationCode ? enumName(ViolationCode, code) : "INVALID",
    field,
    message,
  }));
}

export function unavailable(component: string, cause?: unknown): ConnectError {
  return new ConnectError(`${component} is unavailable.`, Code.Unavailable, {}, [], cause);
}

/** The other side is down or too slow, so the same call may work later. */
export function isOutage(error: unknown): boolean {
  return (
    error instanceof ConnectError &&
    (error.code === Code.Unavailable || error.code === Code.DeadlineExceeded)
  );
}
