import type { z } from "zod";
import {
  httpUrlSetting,
  natsUrlSetting,
  readSetting,
  wholeNumberSetting,
} from "#platform/config/settings";
import { SetupError } from "#platform/config/setup-error";
import { createNatsBus } from "#platform/events/nats-bus";
import { readTls } from "#platform/rpc/tls";
import { createLog } from "#platform/telemetry/log";
import { authenticationChecks } from "../../conformance/checks/authentication.js";
import { callChecks } from "../../conformance/checks/calls.js";
import { discoveryChecks } from "../../conformance/checks/discovery.js";
import { eventChecks } from "../../conformance/checks/events.js";
import { tracingChecks } from "../../conformance/checks/tracing.js";
import { readDescription } from "../../conformance/description.js";
import { connectTarget } from "../../conformance/target.js";
import { createReport } from "../report.js";
import { operatorSigner } from "../staff-token.js";
import { readTimeFlag } from "../time-flag.js";

export interface ConformanceFlags {
  url: string;
  set?: string[];
  otlpPort?: string;
  wait: string;
}

export async function conformance(options: ConformanceFlags & { file: string; dataDir: string }) {
  const { file, dataDir } = options;
  const environment = process.env;
  const url = readFlag("--url", httpUrlSetting, options.url);
  const waitMs = 1000 * readTimeFlag("--wait", options.wait, { least: "1s", most: "1h" });
  const otlpPort = readFlag(
    "--otlp-port",
    wholeNumberSetting(1, 65_535).optional(),
    options.otlpPort,
  );
  const natsUrl = readSetting("STOA_NATS_URL", natsUrlSetting.optional(), environment);
  const target = connectTarget({
    ...readDescription(file, new Map(options.set?.map(parseAssignment))),
    url,
    tls: readTls(environment).calling,
    sign: operatorSigner({ dataDir, environment }),
  });
  const bus = natsUrl ? createNatsBus({ url: natsUrl, log: createLog("silent") }) : undefined;
  const checks = [
    ...discoveryChecks(target),
    ...callChecks(target),
    ...authenticationChecks(target),
    ...tracingChecks(target, { otlpPort, waitMs }),
    ...eventChecks(target, { bus, waitMs }),
  ];
  const report = createReport();
  for (const [name, run] of checks) {
    await report.check(name, async () => {
      await run();
    });
  }
  report.finish();
  target.dispose();
  await bus?.dispose();
}

function readFlag<Value>(name: string, rule: z.ZodType<Value>, given: string | undefined): Value {
  return readSetting(name, rule, { [name]: given });
}

function parseAssignment(text: string): [string, string] {
  const [, name, value] = /^(\w+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined || value === undefined) {
    throw new SetupError("--set is not valid. Set it to NAME=VALUE, such as product=product_1.");
  }
  return [name, value];
}
