import { z } from "zod";
import type { Database } from "#platform/db/database";
import { pageByIdInput, toPage } from "#platform/db/page";
import { method } from "#platform/rpc/method";
import { idInput } from "#platform/validation/ids";
import { idempotencyKeyInput } from "#platform/validation/text";
import type { Settings } from "../settings.js";
import type { Tables } from "../tables.js";
import { createEndpoint, deleteEndpoint, rotateSecret, updateEndpoint } from "./edit-endpoints.js";
import { endpointInput } from "./endpoint-input.js";
import { findEndpoint, listEndpoints } from "./endpoint-store.js";
import { toEndpointWithSecret, toWebhookEndpoint } from "./messages.js";

export function createEndpointHandlers(database: Database<Tables>, settings: Settings) {
  const db = database.sql;
  const details = endpointInput({ allowPrivate: settings.STOA_WEBHOOK_ALLOW_PRIVATE });
  return {
    listWebhookEndpoints: method({
      allow: ["staff"],
      staff: ["ADMIN"],
      input: z.object(pageByIdInput),
      async handle(page) {
        const rows = await listEndpoints(db, page);
        const { nodes, pageInfo } = toPage(rows, page.first, ({ id }) => id);
        return { webhookEndpoints: nodes.map(toWebhookEndpoint), pageInfo };
      },
    }),
    getWebhookEndpoint: method({
      allow: ["staff"],
      staff: ["ADMIN"],
      input: z.object({ id: idInput }),
      async handle({ id }) {
        const endpoint = await findEndpoint(db, id);
        return { webhookEndpoint: endpoint && toWebhookEndpoint(endpoint) };
      },
    }),
    createWebhookEndpoint: method({
      allow: ["staff"],
      staff: ["ADMIN"],
      input: z.object({ webhookEndpoint: details, idempotencyKey: idempotencyKeyInput.optional() }),
      handle: async ({ webhookEndpoint, idempotencyKey }) =>
        toEndpointWithSecret(await createEndpoint(database, webhookEndpoint, idempotencyKey)),
    }),
    updateWebhookEndpoint: method({
      allow: ["staff"],
      staff: ["ADMIN"],
      input: z.object({ id: idInput, webhookEndpoint: details }),
      handle: async ({ id, webhookEndpoint }) => ({
        webhookEndpoint: toWebhookEndpoint(await updateEndpoint(db, id, webhookEndpoint)),
      }),
    }),
    deleteWebhookEndpoint: method({
      allow: ["staff"],
      staff: ["ADMIN"],
      input: z.object({ id: idInput }),
      handle: async ({ id }) => ({
        webhookEndpoint: toWebhookEndpoint(await deleteEndpoint(db, id)),
      }),
    }),
    rotateWebhookSecret: method({
      allow: ["staff"],
      staff: ["ADMIN"],
      input: z.object({ id: idInput, idempotencyKey: idempotencyKeyInput.optional() }),
      handle: async (input) => toEndpointWithSecret(await rotateSecret(database, input)),
    }),
  };
}
