import type { Answer } from "#platform/graphql/gateway-client";
import {
  CancelOrderDocument,
  CheckoutDocument,
  CompleteTestChallengeDocument,
  ConfirmAddressDocument,
  type OrderOutcomeFragment,
} from "../operations.generated.js";
import { toOrderScreen } from "../screens/order.js";
import { toSummary } from "../screens/order-history.js";
import { outagesIn } from "../screens/sections.js";
import type { MutationResolvers } from "../types.generated.js";
import { toPayload } from "../user-errors.js";

export const orderMutations = {
  async checkout(_root, { clientKey, address, ...given }, { gateway, call }) {
    const input = { ...given, idempotencyKey: clientKey, shippingAddress: address };
    const { data } = await gateway.mutate(CheckoutDocument, { input }, call);
    const payload = toPayload(data.checkout, { clientKey });
    return payload && { ...payload, order: payload.order && toSummary(payload.order) };
  },
  async cancelOrder(_root, args, { gateway, call }) {
    return toOrderPayload(await gateway.mutate(CancelOrderDocument, args, call), args);
  },
  async confirmAddress(_root, args, { gateway, call }) {
    return toOrderPayload(await gateway.mutate(ConfirmAddressDocument, args, call), args);
  },
  async completeTestChallenge(_root, args, { gateway, call }) {
    const { data } = await gateway.mutate(CompleteTestChallengeDocument, args, call);
    return toPayload(data.completeTestChallenge, args);
  },
} satisfies MutationResolvers;

function toOrderPayload(
  answer: Answer<{ payload: OrderOutcomeFragment | null }>,
  args: { clientKey: string },
) {
  const payload = toPayload(answer.data.payload, args, { id: "orderId" });
  const outages = outagesIn(answer, "payload.order");
  return payload && { ...payload, order: payload.order && toOrderScreen(payload.order, outages) };
}
