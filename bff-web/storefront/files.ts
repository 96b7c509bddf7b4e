import { readFile } from "node:fs/promises";
import type { IncomingMessage, ServerResponse } from "node:http";
import { extname } from "node:path";
import Negotiator from "negotiator";
import { HttpError } from "#platform/http/messages";

// Tests run this module from its source, and everything else from dist/.
const folder = new URL(
  import.meta.url.endsWith(".ts") ? "../../dist/storefront/" : "../../storefront/",
  import.meta.url,
);

const types = new Map([
  [".css", "text/css; charset=utf-8"],
  [".html", "text/html; charset=utf-8"],
  [".js", "text/javascript; charset=utf-8"],
  [".svg", "image/svg+xml"],
  [".woff2", "font/woff2"],
]);

const encodings = [
  { name: "br", suffix: ".br" },
  { name: "gzip", suffix: ".gz" },
  { name: "identity", suffix: "" },
];

/** Sends a file of the bundle, in the smallest form that the client takes. `path` is trusted. */
export async function sendFile(
  request: IncomingMessage,
  response: ServerResponse,
  file: { path: string; headers: Record<string, string> },
): Promise<void> {
  const accepted = new Negotiator(request).encodings(["br", "gzip"]);
  const usable = encodings.filter(({ name, suffix }) => !suffix || accepted.includes(name));
  for (const { name, suffix } of usable) {
    const body = await readIfPresent(`${file.path}${suffix}`);
    if (body) {
      response.writeHead(200, {
        ...file.headers,
        ...(suffix ? { "content-encoding": name } : {}),
        "content-type": types.get(extname(file.path)) ?? "application/octet-stream",
        "content-length": body.length,
        vary: "accept-encoding",
      });
      response.end(body);
      return;
    }
  }
  throw new HttpError(404, "The storefront has no such file.");
}

async function readIfPresent(path: string): Promise<Buffer | undefined> {
  try {
    return await readFile(new URL(path, folder));
  } catch (error) {
    if (error instanceof Error && "code" in error && error.code === "ENOENT") {
      return undefined;
    }
    throw error;
  }
}
