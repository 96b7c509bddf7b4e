import { Code, ConnectError } from "@connectrpc/connect";

/** `what` finishes the sentence "Too many ...". */
export function rateLimited(what: string, retryAfterSeconds: number): ConnectError {
  const headers = { "retry-after": String(retryAfterSeconds) };
  return new ConnectError(tooMany(what, retryAfterSeconds), Code.ResourceExhausted, headers);
}

export function tooMany(what: string, retryAfterSeconds: number): string {
  return `Too many ${what}. Try again in ${retryAfterSeconds} s.`;
}

export function retryAfterOf(error: ConnectError): number | undefined {
  return Number(error.metadata.get("retry-after")) || undefined;
}
