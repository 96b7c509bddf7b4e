import { z } from "zod";
import { pageByIdInput, toPage } from "#platform/db/page";
import { optionalEnumInput } from "#platform/rpc/enums";
import { method } from "#platform/rpc/method";
import { notFound } from "#platform/rpc/not-found";
import { refuse } from "#platform/rpc/refusal";
import { idInput } from "#platform/validation/ids";
import { WebhookDeliveryStatus } from "#proto/notifications/v1/webhooks_pb";
import type { Outlets } from "../outlets.js";
import type { Db } from "../tables.js";
import { findDelivery, listDeliveries, makeDeliveryDue } from "./delivery-store.js";
import { toWebhookDelivery } from "./messages.js";

export function createDeliveryHandlers(db: Db, { webhookSender }: Outlets) {
  return {
    listWebhookDeliveries: method({
      allow: ["staff"],
      staff: ["ADMIN"],
      input: z.object({
        ...pageByIdInput,
        filter: z
          .object({
            endpointId: idInput.optional(),
            status: optionalEnumInput(WebhookDeliveryStatus),
          })
          .optional(),
      }),
      async handle({ filter, ...page }) {
        const rows = await listDeliveries(db, { ...page, ...filter });
        const { nodes, pageInfo } = toPage(rows, page.first, ({ id }) => id);
        return { webhookDeliveries: nodes.map(toWebhookDelivery), pageInfo };
      },
    }),
    retryWebhookDelivery: method({
      allow: ["staff"],
      staff: ["ADMIN"],
      input: z.object({ id: idInput }),
      async handle({ id }) {
        const delivery = await makeDeliveryDue(db, id);
        if (!delivery) {
          throw (await findDelivery(db, id))
            ? refuse("CONFLICT", ["id"], "Its endpoint is not active. Make it active first.")
            : notFound("webhook delivery");
        }
        webhookSender.wake();
        return { webhookDelivery: toWebhookDelivery(delivery) };
      },
    }),
  };
}
