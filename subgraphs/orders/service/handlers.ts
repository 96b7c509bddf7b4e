import { z } from "zod";
import { addressInput } from "#platform/address/input";
import { anyone } from "#platform/auth/principal";
import { readSettings } from "#platform/config/settings";
import type { Runtime } from "#platform/domain/runtime";
import { type Handlers, method } from "#platform/rpc/method";
import { idInput } from "#platform/validation/ids";
import { optionalText } from "#platform/validation/text";
import type { OrdersService } from "#proto/orders/v1/orders_pb";
import { createAuditHandlers } from "./audit.js";
import { createBuyerIdentifier } from "./buyer.js";
import { cancelOrder } from "./cancel-order.js";
import { checkout } from "./checkout.js";
import { type Command, runCommand } from "./command.js";
import { confirmAddress } from "./confirm-address.js";
import { checkoutInput, previewInput, refundInput, shipInput } from "./inputs.js";
import { toOrderMessage } from "./messages.js";
import { estimateCarts, previewCheckout } from "./preview-checkout.js";
import { createCartPricer } from "./price-cart.js";
import { createReadHandlers } from "./read-handlers.js";
import { refundOrder } from "./refund-order.js";
import { createRepublisher } from "./republish.js";
import { retryOrder } from "./retry-order.js";
import type { SagaRunner } from "./saga/runner.js";
import { ordersSettings } from "./settings.js";
import { shipOrder } from "./ship-order.js";
import type { Tables } from "./tables.js";
import { actorOf } from "./timeline.js";

export function createHandlers(
  runtime: Runtime<Tables>,
  sagas: SagaRunner,
): Handlers<typeof OrdersService> {
  const settings = readSettings(ordersSettings, runtime.environment);
  const sign = runtime.signer();
  const tools = {
    database: runtime.database,
    sagas,
    pricer: createCartPricer(runtime),
    identifyBuyer: createBuyerIdentifier(runtime),
  };

  async function command(details: Command) {
    return { order: toOrderMessage(await runCommand(tools, details)) };
  }

  return {
    ...createReadHandlers(runtime, settings),
    ...createAuditHandlers(runtime.database.sql, settings.STOA_STUCK_AFTER_SECONDS),
    republishEvents: createRepublisher(runtime.database.sql),
    previewCheckout: method({
      allow: anyone,
      input: previewInput,
      handle: async (input, call) => ({ preview: await previewCheckout(tools, input, call) }),
    }),
    batchEstimateCarts: method({
      allow: anyone,
      input: z.object({ cartIds: z.array(idInput).max(250) }),
      handle: async ({ cartIds }, call) => ({
        estimates: await estimateCarts(tools, cartIds, call),
      }),
    }),
    checkout: method({
      allow: anyone,
      input: checkoutInput,
      async handle(input, call) {
        const order = await checkout(tools, input, call);
        const lifeSeconds = settings.STOA_ORDER_TOKEN_SECONDS;
        const orderToken = await sign({ role: "order", id: order.id, lifeSeconds });
        return { order: toOrderMessage(order), orderToken };
      },
    }),
    cancelOrder: method({
      allow: ["customer", "order", "staff"],
      staff: ["SUPPORT"],
      input: z.object({ id: idInput, reason: optionalText(500) }),
      handle: ({ id, reason }, { principal }) =>
        command({
          orderId: id,
          field: "id",
          principal,
          decide: (order, checkout) =>
            cancelOrder(order, { checkout, reason, actor: actorOf(principal) }),
        }),
    }),
    confirmShippingAddress: method({
      allow: ["customer", "order", "staff"],
      staff: ["FULFILMENT", "SUPPORT"],
      input: z.object({ orderId: idInput, address: addressInput.optional() }),
      handle: ({ orderId, address }, { principal }) =>
        command({
          orderId,
          field: "orderId",
          principal,
          decide: (order) => confirmAddress(order, address, actorOf(principal)),
        }),
    }),
    shipOrder: method({
      allow: ["staff"],
      staff: ["FULFILMENT"],
      input: shipInput,
      handle: (input, { principal }) =>
        command({
          orderId: input.orderId,
          field: "orderId",
          principal,
          needsPayment: true,
          decide: (order) => shipOrder(order, input, actorOf(principal)),
        }),
    }),
    refundOrder: method({
      allow: ["staff"],
      staff: ["SUPPORT"],
      input: refundInput,
      handle: (input, { principal }) =>
        command({
          orderId: input.orderId,
          field: "orderId",
          principal,
          needsPayment: true,
          decide: (order) => refundOrder(order, input, actorOf(principal)),
        }),
    }),
    retryOrder: method({
      allow: ["staff"],
      staff: ["FULFILMENT", "SUPPORT"],
      input: z.object({ id: idInput }),
      handle: async ({ id }) => ({ order: toOrderMessage(await retryOrder(tools, id)) }),
    }),
  };
}
