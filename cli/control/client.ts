import { type IncomingMessage, type RequestOptions, request } from "node:http";
import { json } from "node:stream/consumers";
import { z } from "zod";
import { SetupError } from "#platform/config/setup-error";
import { checkFormat } from "../data/directory.js";
import { findLauncher } from "../data/lock.js";
import { type Action, type ShopStatus, shopStatus } from "./protocol.js";

const reply = z.union([shopStatus, z.object({ error: z.string() })]);

/** Throws a SetupError unless a shop is running on this directory. */
export function fetchStatus(dataDir: string): Promise<ShopStatus> {
  return ask(dataDir, { method: "GET", path: "/status", signal: AbortSignal.timeout(20_000) });
}

export async function switchProcess(options: {
  dataDir: string;
  action: Action;
  name: string;
}): Promise<void> {
  const { dataDir, action, name } = options;
  await ask(dataDir, { method: "POST", path: `/${action}/${encodeURIComponent(name)}` });
}

async function ask(dataDir: string, options: RequestOptions): Promise<ShopStatus> {
  checkFormat(dataDir);
  const launcher = findLauncher(dataDir);
  if (!launcher) {
    throw new SetupError(`Nothing is running on ${dataDir}. Start it with \`stoa up\`.`);
  }
  const answer = await send(launcher.control, options).catch(() => {
    throw new SetupError(
      `Stoa (pid ${launcher.pid}) does not answer. It may be starting or stopping, so try again.`,
    );
  });
  if ("error" in answer) {
    throw new SetupError(answer.error);
  }
  return answer;
}

async function send({ port, secret }: { port: number; secret: string }, options: RequestOptions) {
  const headers = { authorization: `Bearer ${secret}` };
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    request({ ...options, host: "127.0.0.1", port, headers, agent: false }, resolve)
      .on("error", reject)
      .end();
  });
  return reply.parse(await json(response));
}
