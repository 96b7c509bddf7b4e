import { z } from "zod";
import { anyone } from "#platform/auth/principal";
import type { Runtime } from "#platform/domain/runtime";
import { method } from "#platform/rpc/method";
import { idInput } from "#platform/validation/ids";
import { createBuyerIdentifier } from "./buyer.js";
import { checkout } from "./checkout.js";
import { checkoutInput, previewInput } from "./inputs.js";
import { toOrderMessage } from "./messages.js";
import { estimateCarts, previewCheckout } from "./preview-checkout.js";
import { createCartPricer } from "./price-cart.js";
import type { SagaRunner } from "./saga/runner.js";
import type { OrdersSettings } from "./settings.js";
import type { Tables } from "./tables.js";

export function createCheckoutHandlers(
  runtime: Runtime<Tables>,
  sagas: SagaRunner,
  settings: OrdersSettings,
) {
  const sign = runtime.signer();
  const tools = {
    database: runtime.database,
    sagas,
    pricer: createCartPricer(runtime),
    identifyBuyer: createBuyerIdentifier(runtime),
  };

  return {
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
  };
}
