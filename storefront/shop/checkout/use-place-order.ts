import { useLocation } from "wouter";
import { refreshPage } from "../api/client.js";
import { type Problem, send } from "../api/use-action.js";
import { type CheckoutInput, PlaceOrderDocument } from "../operations.generated.js";
import { type ChangeDraft, forgetDraft } from "./draft.js";

export type PlaceOrder = (input: CheckoutInput) => Promise<Problem[]>;

/**
 * The input is kept, key and all, from before it is sent until it is answered. Sending it again
 * then finds the order that it may have made, even after a reload.
 */
export function usePlaceOrder(changeDraft: ChangeDraft): PlaceOrder {
  const [, navigate] = useLocation();
  return async (input) => {
    changeDraft({ unanswered: input });
    const { order, userErrors } = await send(PlaceOrderDocument, { input });
    changeDraft({ unanswered: undefined });
    if (!order) {
      await refreshPage();
      return userErrors;
    }
    // Any other order may yet fail, and bring the buyer back here.
    if (order.status === "CONFIRMED") {
      forgetDraft();
    }
    navigate(`/orders/${order.id}`, { replace: true });
    return [];
  };
}
