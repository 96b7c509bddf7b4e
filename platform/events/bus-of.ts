import { natsUrlSetting, readSetting, readSettings } from "../config/settings.js";
import { perHost } from "../runtime/host.js";
import { metricsOf } from "../telemetry/metrics.js";
import { watchConsumers } from "../telemetry/watch-consumers.js";
import { createNatsBus } from "./nats-bus.js";
import { clusterSettings } from "./nats-cluster.js";

export const busOf = perHost((host) => {
  const url = readSetting("STOA_NATS_URL", natsUrlSetting, host.environment);
  const { STOA_NATS_REPLICAS: replicas } = readSettings(clusterSettings, host.environment);
  const bus = createNatsBus({ url, replicas, log: host.log });
  host.onDispose(bus.dispose);
  watchConsumers(metricsOf(host), bus);
  return bus;
});
