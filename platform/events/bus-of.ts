import { natsUrlSetting, readSetting } from "../config/settings.js";
import { perHost } from "../runtime/host.js";
import { metricsOf } from "../telemetry/metrics.js";
import { watchConsumers } from "../telemetry/watch-consumers.js";
import { createNatsBus } from "./nats-bus.js";

export const busOf = perHost((host) => {
  const url = readSetting("STOA_NATS_URL", natsUrlSetting, host.environment);
  const bus = createNatsBus({ url, log: host.log });
  host.onDispose(bus.dispose);
  watchConsumers(metricsOf(host), bus);
  return bus;
});
