import { z } from "zod";
import { httpUrlSetting } from "../config/settings.js";

export const telemetrySettings = z.object({
  OTEL_EXPORTER_OTLP_ENDPOINT: httpUrlSetting
    .optional()
    .describe("Turns tracing on. Spans go to `/v1/traces` at this address, over OTLP/HTTP."),
  OTEL_SERVICE_NAME: z
    .string()
    .optional()
    .describe("Replaces `stoa-<component>` in the traces of a process that runs one component."),
});
