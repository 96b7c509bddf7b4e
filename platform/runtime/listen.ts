import { once } from "node:events";
import type { Server } from "node:net";
import { SetupError } from "../config/setup-error.js";
import { codeOf } from "./error-code.js";

export interface ListenAddress {
  host: string;
  port: number;
}

/** Longer than any of our clients keeps an idle connection, so the client closes it first. */
export const keepAliveTimeoutMs = 75_000;

export async function listen(server: Server, { host, port }: ListenAddress): Promise<void> {
  try {
    server.listen(port, host);
    await once(server, "listening");
  } catch (error) {
    const code = codeOf(error);
    if (code === "EADDRINUSE") {
      throw new SetupError(`Port ${port} is in use. Free it, or choose other ports with --port.`);
    }
    if (code === "EACCES") {
      throw new SetupError(`Port ${port} needs privileges. Choose one above 1023 with --port.`);
    }
    if (code === "EADDRNOTAVAIL") {
      throw new SetupError(`${host} is not this machine's. Set STOA_HOST to an address that is.`);
    }
    throw error;
  }
}
