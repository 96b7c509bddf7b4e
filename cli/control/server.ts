import { createHash, timingSafeEqual } from "node:crypto";
import { createServer, type IncomingMessage } from "node:http";
import type { Dispose } from "#platform/runtime/dispose";
import { listen } from "#platform/runtime/listen";
import { reasonOf } from "#platform/telemetry/log";
import type { Control } from "./protocol.js";

interface Reply {
  code: number;
  body: object;
}

/** Serves the launcher on loopback, to callers who can read the secret in the data directory. */
export async function serveControl(
  control: Control,
  { port, secret }: { port: number; secret: string },
): Promise<Dispose> {
  const server = createServer(async (request, response) => {
    const { code, body } = isSame(request.headers.authorization ?? "", `Bearer ${secret}`)
      ? await answer(control, request).catch((error) => refusal(409, reasonOf(error)))
      : refusal(401, "This port takes requests from the stoa command only.");
    response.writeHead(code, { "content-type": "application/json" }).end(JSON.stringify(body));
  });
  await listen(server, { host: "127.0.0.1", port });
  return async () => {
    server.close();
    server.closeAllConnections();
  };
}

async function answer(control: Control, { method, url = "" }: IncomingMessage): Promise<Reply> {
  const [, action, name = ""] = url.split("/");
  if (method === "POST" && (action === "start" || action === "stop")) {
    await control.switchProcess(action, decodeURIComponent(name));
  } else if (method !== "GET" || action !== "status") {
    return refusal(404, "The running Stoa does not know this command. Restart it.");
  }
  return { code: 200, body: await control.status() };
}

function refusal(code: number, error: string): Reply {
  return { code, body: { error } };
}

function isSame(given: string, expected: string): boolean {
  const digest = (text: string) => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(given), digest(expected));
}
