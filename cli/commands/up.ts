import { refuseDevelopmentSecrets } from "#platform/auth/development-secrets";
import {
  type Environment,
  readSetting,
  type SharedSettings,
  sharedSettings,
} from "#platform/config/settings";
import { SetupError } from "#platform/config/setup-error";
import { startAll } from "#platform/runtime/dispose";
import { localUrl } from "#platform/runtime/host";
import { createLog } from "#platform/telemetry/log";
import { findComponent, launcherPorts } from "../components.js";
import { serveControl } from "../control/server.js";
import { openDataDirectory } from "../data/directory.js";
import { lockDataDirectory } from "../data/lock.js";
import { ensureSecrets, randomSecret } from "../data/secrets.js";
import { listenForStop, whenAborted } from "../processes/stop-request.js";
import { type DemoAccounts, refuseDemoData, seedOnce } from "../seeding.js";
import { signStaffToken } from "../staff-token.js";
import { keySettings, type LaunchSettings, readLaunchSettings } from "../supervisor/settings.js";
import { createSupervisor } from "../supervisor/supervisor.js";
import { findTlsProblem } from "../supervisor/tls-check.js";
import { resetPage, webUrlOf } from "../web-url.js";
import { welcome } from "../welcome.js";

interface UpOptions {
  dataDir: string;
  split?: boolean;
  empty?: boolean;
  port?: string;
}

export async function up(options: UpOptions): Promise<void> {
  const { dataDir } = options;
  const given = givenEnvironment(options);
  const settings = readLaunchSettings(given);
  await checkTls(settings, options);
  const stopping = listenForStop();
  // All that the shop writes is its owner's alone. Children inherit this.
  process.umask(0o077);
  openDataDirectory(dataDir);

  const dispose = await startAll(async (onDispose) => {
    const control = { port: settings.STOA_PORT + launcherPorts.control, secret: randomSecret() };
    const hasGivenKey = settings.STOA_SIGNING_KEY !== undefined;
    const lock = await lockDataDirectory(dataDir, { control, hasGivenKey });
    onDispose(lock.release);

    if (settings.STOA_MODE === "production") {
      refuseDemoData(dataDir);
    }
    const secrets = ensureSecrets(dataDir, settings.STOA_MODE);
    const environment = { ...given, ...keySettings(given, secrets), ...resetPage(given, settings) };
    refuseDevelopmentSecrets(environment);
    const layout = options.split ? "split" : "compact";
    const log = createLog(settings.STOA_LOG_LEVEL);
    const supervisor = createSupervisor({
      dataDir,
      settings,
      secrets,
      layout,
      stopping,
      lock,
      log,
    });
    await supervisor.checkPorts();
    onDispose(await serveControl(supervisor, control));
    onDispose(supervisor.dispose);

    async function openShop(): Promise<void> {
      await supervisor.boot(environment);
      const accounts = await offerDemo(options, { settings, environment });
      const { components } = await supervisor.status();
      stopping.throwIfAborted();
      supervisor.open();
      console.log(welcome({ components, dataDir, accounts }));
    }
    await Promise.race([openShop(), whenAborted(stopping)]);
  });
  await whenAborted(stopping);
  await dispose();
}

/** The compact layout can sell all the same, since its calls stay in memory. */
async function checkTls({ tls, STOA_HOST }: LaunchSettings, { split }: UpOptions): Promise<void> {
  const problem = await findTlsProblem(tls, STOA_HOST);
  if (problem && split) {
    throw new SetupError(problem);
  }
  if (problem) {
    console.error(problem);
  }
}

function givenEnvironment({ dataDir, port }: UpOptions): Environment {
  if (port !== undefined) {
    readSetting("--port", sharedSettings.shape.STOA_PORT.unwrap(), { "--port": port });
  }
  return { ...process.env, STOA_DATA_DIR: dataDir, STOA_PORT: port ?? process.env.STOA_PORT };
}

/** Gives the demo accounts to print. Production logs are kept, so they get no passwords. */
async function offerDemo(
  { dataDir, empty = false }: UpOptions,
  { settings, environment }: { settings: SharedSettings; environment: Environment },
): Promise<DemoAccounts | undefined> {
  const isProduction = settings.STOA_MODE === "production";
  const port = settings.STOA_PORT + findComponent("gateway").ports.graph;
  const accounts = await seedOnce({
    dataDir,
    gatewayUrl: localUrl({ host: settings.STOA_HOST, port }, "graph"),
    webUrl: webUrlOf(settings),
    staffToken: await signStaffToken({ dataDir, environment, lifeSeconds: 3600 }),
    currency: settings.STOA_CURRENCY,
    isDeclined: empty || isProduction,
    loadSeeder: () => import("../demo/seed.js"),
    report: (progress) => console.log(progress),
  });
  return isProduction ? undefined : accounts;
}
