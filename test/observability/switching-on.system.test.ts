import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { projectRoot, watch } from "#test/launcher";
import { startCollector } from "#test/otlp";

// Makes one span in a process of its own, and prints whether that loaded the exporter.
const script = `
  import { createRequire } from "node:module";
  import { createHost } from "#platform/runtime/host";
  import { startTracing, tracerOf } from "#platform/telemetry/tracing";
  import "./dist/cli/components.js";
  const disposers = [];
  const onDispose = (dispose) => disposers.push(dispose);
  const host = createHost({ running: ["orders"], ports: new Map(), environment: process.env, onDispose });
  await startTracing(host);
  tracerOf(host, "orders")?.({ name: "work", kind: "internal" }).end("ok");
  await Promise.all(disposers.map((dispose) => dispose()));
  const loaded = Object.keys(createRequire(${JSON.stringify(join(projectRoot, "package.json"))}).cache);
  console.log(loaded.some((file) => /@opentelemetry.(sdk|exporter|resource)/.test(file)));
`;

function run(env: object) {
  const args = ["--input-type=module", "--eval", script];
  return watch(process.execPath, args, { cwd: projectRoot, env }).ended;
}

async function collect(settings: object) {
  const collector = await startCollector();
  onTestFinished(collector.dispose);
  // The delay leaves the span to the stop.
  const outcome = await run({ ...collector.environment, OTEL_BSP_SCHEDULE_DELAY: "", ...settings });
  expect(outcome).toEqual({ code: 0, stdout: "true\n", stderr: "" });
  return collector.spans.map(({ service }) => service);
}

test("without an endpoint, the SDK is not loaded", async () => {
  const outcome = await run({ OTEL_EXPORTER_OTLP_ENDPOINT: "" });
  expect(outcome).toEqual({ code: 0, stdout: "false\n", stderr: "" });
});

test("a stop sends the spans that are left, under the service name that was given", async () => {
  expect(await collect({ OTEL_SERVICE_NAME: "checkout" })).toEqual(["checkout"]);
});

test("the standard variables choose the sampler", async () => {
  const sampler = { OTEL_TRACES_SAMPLER: "traceidratio", OTEL_TRACES_SAMPLER_ARG: "0" };
  expect(await collect(sampler)).toEqual([]);
});

test("a collector that refuses the spans costs one warning", async () => {
  const collector = await startCollector();
  onTestFinished(collector.dispose);
  const { code, stderr } = await run({ OTEL_EXPORTER_OTLP_ENDPOINT: `${collector.url}/wrong` });
  expect(code).toBe(0);
  expect(JSON.parse(stderr)).toMatchObject({ level: 40, msg: "spans were not sent" });
});

test("an endpoint that is not an address is refused by name", async () => {
  const { code, stderr } = await run({ OTEL_EXPORTER_OTLP_ENDPOINT: "collector:4318" });
  expect(code).toBe(1);
  expect(stderr).toContain("OTEL_EXPORTER_OTLP_ENDPOINT is not valid. Set it to an address");
});
