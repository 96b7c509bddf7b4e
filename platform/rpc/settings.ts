import { z } from "zod";
import { componentSetting, type Environment, readSetting } from "../config/settings.js";

export const protocols = ["connect", "connect-json", "grpc", "grpc-web"] as const;

export type Protocol = (typeof protocols)[number];

const protocolSetting = z.enum(protocols, { error: "connect, connect-json, grpc or grpc-web" });

export const rpcSettings = z.object({
  STOA_RPC_PROTOCOL: protocolSetting
    .default("connect")
    .describe(
      "How services in other processes are called: connect, connect-json, grpc or grpc-web.",
    ),
});

/** The protocol that a domain's service is called with: its own setting, or the shared one. */
export function protocolOf(domain: string, environment: Environment): Protocol {
  const shared = readSetting("STOA_RPC_PROTOCOL", rpcSettings.shape.STOA_RPC_PROTOCOL, environment);
  const name = componentSetting(domain, "RPC_PROTOCOL");
  return readSetting(name, protocolSetting.default(shared), environment);
}
