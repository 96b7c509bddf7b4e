/** Lets a test on loopback be many clients, by naming each in X-Forwarded-For. */
export const behindProxy = { STOA_TRUSTED_PROXIES: "127.0.0.1" };

let clients = 0;

/** An address from the range that is set aside for tests. It is only ever written in a header. */
export function newAddress(): string {
  clients += 1;
  return `198.18.${clients >> 8}.${clients & 255}`;
}

export async function postJson(url: string, body: object, headers: Record<string, string> = {}) {
  const response = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: JSON.stringify(body),
  });
  const retryAfter = Number(response.headers.get("retry-after"));
  return { status: response.status, retryAfter, body: await response.json() };
}

export function from(address: string) {
  return { "x-forwarded-for": address };
}

/** How often each value occurs. */
export function tally(values: unknown[]) {
  const counts = {};
  for (const value of values) {
    counts[String(value)] = (counts[String(value)] ?? 0) + 1;
  }
  return counts;
}
