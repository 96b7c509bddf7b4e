import { type Environment, natsUrlSetting, readSetting } from "#platform/config/settings";
import { SetupError } from "#platform/config/setup-error";
import { launcherPorts } from "../components.js";
import { fetchStatus } from "../control/client.js";
import { findLauncher } from "../data/lock.js";
import { secretsFile } from "../data/secrets.js";
import { natsUrlOf } from "./server.js";

/** The server that was given, or else the one that `stoa up` runs on this data directory. */
export async function findNatsUrl(dataDir: string, environment: Environment): Promise<string> {
  const given = readSetting("STOA_NATS_URL", natsUrlSetting.optional(), environment);
  if (given) {
    return given;
  }
  const nats = (await fetchStatus(dataDir)).components.find(({ name }) => name === "nats");
  const launcher = findLauncher(dataDir);
  const secrets = secretsFile(dataDir).read();
  if (nats?.state !== "up") {
    throw new SetupError(`nats is ${nats?.state}. Try again once \`stoa status\` shows it up.`);
  }
  if (!nats.pid || !launcher || !secrets) {
    throw new SetupError("This shop was started with STOA_NATS_URL. Set it here too.");
  }
  const port = launcher.control.port - launcherPorts.control + launcherPorts.nats;
  return natsUrlOf(port, secrets.natsPassword);
}
