import { z } from "zod";
import { addressInput } from "#platform/address/input";
import { method } from "#platform/rpc/method";
import { idInput } from "#platform/validation/ids";
import { optionalText } from "#platform/validation/text";
import { cancelOrder } from "./cancel-order.js";
import type { CommandTools } from "./command.js";
import { type Command, runCommand } from "./command.js";
import { confirmAddress } from "./confirm-address.js";
import { refundInput, shipInput } from "./inputs.js";
import { toOrderMessage } from "./messages.js";
import { refundOrder } from "./refund-order.js";
import { retryOrder } from "./retry-order.js";
import { shipOrder } from "./ship-order.js";
import { actorOf } from "./timeline.js";

export function createCommandHandlers(tools: CommandTools) {
  async function command(details: Command) {
    return { order: toOrderMessage(await runCommand(tools, details)) };
  }

  return {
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
