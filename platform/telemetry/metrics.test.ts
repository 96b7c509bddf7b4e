import { expect, test } from "vitest";
import { createLog } from "./log.js";
import { createMetrics } from "./metrics.js";

const definition = { name: "stoa_things", help: "Things.", labelNames: ["component"] };

async function seriesOf({ registry }) {
  return (await registry.metrics()).split("\n").filter((line) => line.startsWith("stoa_"));
}

test("components that ask for the same name share one metric", async () => {
  const metrics = createMetrics(createLog("silent"));
  metrics.counter(definition).inc({ component: "a" });
  metrics.counter(definition).inc({ component: "a" });
  expect(await seriesOf(metrics)).toEqual(['stoa_things{component="a"} 2']);
});

test.each([
  ["fails", () => Promise.reject(new Error("down"))],
  ["hangs", () => new Promise(() => {})],
])("a reading that %s leaves out its own series, and shows no old value", async (_how, broken) => {
  const metrics = createMetrics(createLog("silent"));
  let read = () => [{ labels: { component: "a" }, value: 1 }];
  metrics.watch(definition, () => read());
  metrics.watch(definition, () => [{ labels: { component: "b" }, value: 2 }]);
  expect(await seriesOf(metrics)).toHaveLength(2);
  read = broken;
  expect(await seriesOf(metrics)).toEqual(['stoa_things{component="b"} 2']);
});
