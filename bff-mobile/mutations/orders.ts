import type { Answer } from "#platform/graphql/gateway-client";
import {
  CancelOrderDocument,
  CheckoutDocument,
  CompleteTestChallengeDocument,
  ConfirmShippingAddressDocument,
  type OrderOutcomeFragment,
} from "../operations.generated.js";
import { toOrderScreen } from "../screens/order.js";
import { toSummary } from "../screens/order-history.js";
import type { MutationResolvers } from "../types.generated.js";
import { toFlatPayload, toPayload } from "./payload.js";

export const orderMutations = {
  async checkout(_root, input, { gateway, call }) {
    const { data } = await gateway.mutate(CheckoutDocument, { input }, call);
    const payload = toFlatPayload(data.checkout, input);
    return payload && { ...payload, order: payload.order && toSummary(payload.order) };
  },
  async cancelOrder(_root, args, { gateway, call }) {
    return toOrderPayload(await gateway.mutate(CancelOrderDocument, args, call), args);
  },
  async confirmShippingAddress(_root, args, { gateway, call }) {
    return toOrderPayload(await gateway.mutate(ConfirmShippingAddressDocument, args, call), args);
  },
  async completeTestChallenge(_root, args, { gateway, call }) {
    const { data } = await gateway.mutate(CompleteTestChallengeDocument, args, call);
    return toPayload(data.completeTestChallenge, args);
  },
} satisfies MutationResolvers;

function toOrderPayload(
  answer: Answer<{ payload: OrderOutcomeFragment | null }>,
  args: { idempotencyKey: string },
) {
  const payload = toPayload(answer.data.payload, args);
  return payload && { ...payload, order: payload.order && toOrderScreen(payload.order, answer) };
}
