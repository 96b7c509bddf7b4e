import { auditServer } from "graphql-http";

/** The names of the graphql-http audits that an endpoint misses. Each starts MUST, SHOULD or MAY. */
export async function missedAudits(url: string, headers: Record<string, string> = {}) {
  const fetchFn = (address, init = {}) =>
    fetch(address, { ...init, headers: { ...headers, ...init.headers } });
  const results = await auditServer({ url, fetchFn });
  if (results.length === 0) {
    throw new Error("Expected graphql-http to run audits, but it ran none.");
  }
  return results.filter(({ status }) => status !== "ok").map(({ name }) => name);
}
