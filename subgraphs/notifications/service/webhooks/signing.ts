import { randomBytes } from "node:crypto";
import { Webhook } from "standardwebhooks";

export function newSecret(): string {
  return `whsec_${randomBytes(32).toString("base64")}`;
}

/** Each attempt is signed afresh, since receivers refuse an old webhook-timestamp. */
export function signedHeaders(
  { id, payload }: { id: string; payload: string },
  secrets: string[],
): Record<string, string> {
  const time = new Date();
  const signatures = secrets.map((secret) => new Webhook(secret).sign(id, time, payload));
  return {
    "content-type": "application/json",
    "user-agent": "Stoa",
    "webhook-id": id,
    "webhook-timestamp": String(Math.floor(time.getTime() / 1000)),
    "webhook-signature": signatures.join(" "),
  };
}
