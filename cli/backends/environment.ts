import {
  componentSetting,
  type Environment,
  givenRpcUrl,
  readSettings,
  sharedSettings,
} from "#platform/config/settings";
import { localRpcUrl } from "#platform/runtime/host";
import { components } from "../components.js";
import { environmentFor } from "../supervisor/settings.js";

/** A TypeScript domain's settings, with nothing to sign with, and with every port spelt out. */
export function backendEnvironment(domain: string, environment: Environment): Environment {
  const { STOA_HOST, STOA_PORT, STOA_LOG_LEVEL } = readSettings(sharedSettings, environment);
  const { STOA_SIGNING_KEY, STOA_SESSION_SECRET, STOA_FORWARDING_SECRET, ...own } = environmentFor(
    [domain],
    environment,
  );
  const addresses = components.flatMap(({ name, ports }) => {
    if (ports.rpc === undefined) {
      return [];
    }
    const port = STOA_PORT + ports.rpc;
    const url =
      givenRpcUrl(name, environment) ??
      localRpcUrl({ host: STOA_HOST, port }, Boolean(environment.STOA_TLS_CERT_FILE));
    const ownPort = name === domain ? [[componentSetting(name, "RPC_PORT"), String(port)]] : [];
    return [[componentSetting(name, "RPC_URL"), url], ...ownPort];
  });
  return {
    ...own,
    ...Object.fromEntries(addresses),
    STOA_HOST,
    STOA_LOG_LEVEL,
    // Its launcher has no other instance, and its subgraph has already waited.
    STOA_DRAIN_DELAY_SECONDS: "0",
    STOA_EXIT_ON_STDIN_CLOSE: "true",
  };
}
