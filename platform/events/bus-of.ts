import { natsUrlSetting, readSetting } from "../config/settings.js";
import { perHost } from "../runtime/host.js";
import { metricsOf } from "../telemetry/metrics.js";
import { createNatsBus } from "./nats-bus.js";

export const busOf = perHost((host) => {
  const url = readSetting("STOA_NATS_URL", natsUrlSetting, host.environment);
  const bus = createNatsBus({ url, log: host.log });
  host.onDispose(bus.dispose);
  metricsOf(host).watch(
    {
      name: "stoa_dead_letters",
      help: "Events that a consumer gave up on. Every process reports those of all consumers.",
      labelNames: ["consumer"],
    },
    async () =>
      [...(await bus.countDeadLetters())].map(([consumer, value]) => ({
        labels: { consumer },
        value,
      })),
  );
  return bus;
});
