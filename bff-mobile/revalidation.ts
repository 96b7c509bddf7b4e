import { createHash } from "node:crypto";
import type { OutgoingAnswer } from "#platform/front-door/options";
import { versionHeader } from "./app-version.js";

/**
 * Lets the app keep an answer to a GET, and ask whether it still holds. The operation runs every
 * time, so a 304 saves bytes and never hides a change or skips authorization.
 */
export function allowRevalidation({ request, response, result, body }: OutgoingAnswer<unknown>) {
  if (request.method !== "GET" || body === undefined || result?.errors) {
    return;
  }
  const tag = `"${createHash("sha256").update(body).digest("base64url").slice(0, 22)}"`;
  // Weak, because the same tag stands for the plain and the compressed bytes.
  response.setHeader("etag", `W/${tag}`);
  response.setHeader("cache-control", "private, no-cache");
  response.setHeader(
    "vary",
    [response.getHeader("vary"), "authorization", versionHeader].join(", "),
  );
  const held = request.headers["if-none-match"] ?? "";
  if (held === "*" || held.includes(tag)) {
    response.statusCode = 304;
  }
}
