import { z } from "zod";
import { anyone } from "#platform/auth/principal";
import { readSettings } from "#platform/config/settings";
import { pageByIdInput, toPage } from "#platform/db/page";
import type { Runtime } from "#platform/domain/runtime";
import { clientAddressOf } from "#platform/limits/attempts";
import { method } from "#platform/rpc/method";
import { notFound } from "#platform/rpc/not-found";
import { idInput } from "#platform/validation/ids";
import { text } from "#platform/validation/text";
import { timestampInput } from "#platform/validation/time";
import { toApiKey } from "../messages.js";
import { signAccessToken } from "../sessions/grant-access.js";
import { customersSettings } from "../settings.js";
import { staffRolesInput } from "../staff/set-staff-roles.js";
import { currentStaff } from "../staff/staff-authority.js";
import type { Tables } from "../tables.js";
import { exchangeApiKey } from "./exchange-api-key.js";
import { insertApiKey, listApiKeys, revokeApiKey } from "./store.js";

const expiryInput = timestampInput.refine((time) => time.getTime() > Date.now(), {
  error: "Use a time in the future.",
});

export function createApiKeyHandlers({ database: { sql }, environment, signer }: Runtime<Tables>) {
  const longestSeconds = readSettings(customersSettings, environment).STOA_ACCESS_TOKEN_SECONDS;
  const sign = signer();
  return {
    createApiKey: method({
      allow: ["staff"],
      staff: ["ADMIN"],
      input: z.object({ name: text(), roles: staffRolesInput, expiresAt: expiryInput.optional() }),
      async handle(input, { principal }) {
        await currentStaff(sql, principal, ["ADMIN"]);
        const { key, secret } = await insertApiKey(sql, input);
        return { apiKey: toApiKey(key), secret };
      },
    }),
    listApiKeys: method({
      allow: ["staff"],
      staff: ["ADMIN"],
      input: z.object(pageByIdInput),
      async handle(input) {
        const rows = await listApiKeys(sql, input);
        const { nodes, pageInfo } = toPage(rows, input.first, ({ id }) => id);
        return { apiKeys: nodes.map(toApiKey), pageInfo };
      },
    }),
    revokeApiKey: method({
      allow: ["staff"],
      staff: ["ADMIN"],
      input: z.object({ id: idInput }),
      async handle({ id }, { principal }) {
        await currentStaff(sql, principal, ["ADMIN"]);
        const key = await revokeApiKey(sql, id);
        if (!key) {
          throw notFound("API key");
        }
        return { apiKey: toApiKey(key) };
      },
    }),
    exchangeApiKey: method({
      allow: anyone,
      input: z.object({ secret: idInput.trim() }),
      async handle({ secret }, call) {
        const request = { secret, address: clientAddressOf(call), longestSeconds };
        return signAccessToken(sign, await exchangeApiKey(sql, request));
      },
    }),
  };
}
