import { Code, ConnectError } from "@connectrpc/connect";
import { expect, it } from "vitest";
import { rateLimited } from "../limits/rate-limited.js";
import { createLog } from "../telemetry/log.js";
import { formatError } from "./errors.js";

const extensionsOf = (error) =>
  formatError(error, { call: { requestId: "r-1" }, log: createLog("silent") }).extensions;

it("tells a client that is over a rate limit when to try again", () => {
  expect(extensionsOf(rateLimited("tries", 7))).toEqual({ code: "RATE_LIMITED", retryAfter: 7 });
});

it("does not ask a client to try again with a request that is too large for a service", () => {
  const error = new ConnectError("message size is larger than configured", Code.ResourceExhausted);
  expect(extensionsOf(error)).toEqual({ code: "BAD_USER_INPUT" });
});
