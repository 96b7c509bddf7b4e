import type { IncomingMessage } from "node:http";
import { extname } from "node:path";
import type { z } from "zod";
import { HttpError, pathOf } from "#platform/http/messages";
import type { Route } from "#platform/http/server";
import type { webSettings } from "../settings.js";
import { sendFile } from "./files.js";
import { contentSecurityPolicy } from "./policy.js";

const bundledFile = /^\/(assets|demo)\/\w[\w.-]{0,200}$/;
const consolePage = /^\/console(\/|$)/;

/** Serves the bundle's files, the console at and below /console, and the shop everywhere else. */
export function createStorefrontRoute(settings: z.output<typeof webSettings>): Route {
  const imageOrigins = settings.STOA_WEB_IMAGE_ORIGINS;
  const shop = page("shop", {
    imageOrigins,
    allowsStripe: settings.STOA_STRIPE_PUBLISHABLE_KEY !== undefined,
  });
  const staffConsole = page("console", { imageOrigins, allowsStripe: false });

  return async (request, response) => {
    const path = pathOf(request);
    const isRead = request.method === "GET" || request.method === "HEAD";
    if (isRead && bundledFile.test(path)) {
      return sendFile(request, response, asset(path));
    }
    if (isRead && wantsPage(request)) {
      return sendFile(request, response, consolePage.test(path) ? staffConsole : shop);
    }
    throw new HttpError(404, "There is nothing at this path. GraphQL is at /graphql.");
  };
}

function page(name: string, policy: Parameters<typeof contentSecurityPolicy>[0]) {
  return {
    path: `${name}/index.html`,
    headers: {
      "cache-control": "no-cache",
      "content-security-policy": contentSecurityPolicy(policy),
    },
  };
}

/** The name of a file in /assets changes whenever its contents do. */
function asset(path: string) {
  const isHashed = path.startsWith("/assets/");
  return {
    path: path.slice(1),
    headers: {
      "cache-control": isHashed ? "public, max-age=31536000, immutable" : "public, max-age=3600",
      "content-security-policy": "default-src 'none'",
    },
  };
}

/** A missing /robots.txt must not be answered with the shop. */
function wantsPage(request: IncomingMessage): boolean {
  return extname(pathOf(request)) === "" || /\btext\/html\b/.test(request.headers.accept ?? "");
}
