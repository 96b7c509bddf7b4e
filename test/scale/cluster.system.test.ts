import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { natsUrlSetting, readSetting } from "#platform/config/settings";
import { createLog } from "#platform/telemetry/log";
import { buildTimeoutMs, go } from "#test/go";
import { startInfrastructure } from "#test/infrastructure";
import { skipsPython } from "#test/python";
import { startComponents } from "../../cli/components.js";
import { startNatsCluster } from "./nats-cluster.js";

const languages = [
  { language: "TypeScript", name: "loyalty", isSkipped: false },
  { language: "Go", name: "reviews", isSkipped: !go },
  { language: "Python", name: "recommendations", isSkipped: skipsPython },
];

it.for(languages)(
  "$language creates a replicated stream, and consumes on when its node is killed",
  { timeout: buildTimeoutMs },
  async ({ name, isSkipped }, { skip }) => {
    skip(isSkipped);
    const { environment: own, stopNats, dispose } = await startInfrastructure([name]);
    onTestFinished(dispose);
    await stopNats();
    const cluster = await startNatsCluster(join(own.STOA_DATA_DIR, "cluster"));
    onTestFinished(cluster.dispose);
    const environment = {
      ...process.env,
      ...own,
      STOA_NATS_URL: cluster.url,
      STOA_NATS_REPLICAS: "3",
      STOA_LOG_LEVEL: "error",
    };
    onTestFinished(await startComponents({ names: [name], environment, log: createLog("error") }));
    await expect.poll(cluster.stream).toMatchObject({ config: { num_replicas: 3 } });
    await expect.poll(cluster.consumers).not.toEqual([]);
    const [{ name: consumer, config }] = await cluster.consumers();

    await expect.poll(cluster.nodesWithClients).toHaveLength(1);
    await cluster.kill((await cluster.nodesWithClients())[0]);
    await expect
      .poll(() => cluster.publish(config.filter_subjects[0].replace("*", "any")))
      .toBeDefined();
    const delivered = async () =>
      (await cluster.consumers()).find((found) => found.name === consumer).delivered.stream_seq;
    await expect.poll(delivered).toBeGreaterThan(0);
  },
);

it.each(["nats://127.0.0.1:1,", "nats://127.0.0.1:1,127.0.0.1:2"])(
  "refuses the list %s",
  (list) => {
    const read = () => readSetting("STOA_NATS_URL", natsUrlSetting, { STOA_NATS_URL: list });
    expect(read).toThrow("STOA_NATS_URL is not valid");
  },
);
