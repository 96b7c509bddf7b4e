import { z } from "zod";
import { wholeNumberSetting } from "../config/settings.js";
import { parseNetwork } from "./addresses.js";

export const defaultRequestsPerMinute = 3000;

export const rateLimitSettings = z.object({
  STOA_RATE_LIMIT_PER_MINUTE: wholeNumberSetting(0, 100_000_000)
    .optional()
    .describe(
      `Operations a minute for one client, or 0 for no limit. When unset it is ${defaultRequestsPerMinute}, and spares loopback in development.`,
    ),
});

export const clientSettings = z.object({
  STOA_TRUSTED_PROXIES: z
    .string()
    .transform(readNetworks)
    .default([])
    .describe("The addresses and networks whose X-Forwarded-For is believed, between commas."),
  STOA_FORWARDING_SECRET: z
    .string()
    .min(32, { error: "32 or more random characters" })
    .optional()
    .describe("Signs a client's address between components. STOA_SESSION_SECRET when unset."),
});

function readNetworks(text: string, context: z.RefinementCtx) {
  const networks = text.split(",").map((entry) => parseNetwork(entry.trim()));
  if (networks.includes(undefined)) {
    const message = "addresses or networks between commas, such as 10.0.0.0/8,::1";
    context.addIssue({ code: "custom", message });
  }
  return networks.filter((network) => network !== undefined);
}
