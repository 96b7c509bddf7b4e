import { Badge, type Tone } from "../../design/badge.js";
import type { OrderStatus } from "../operations.generated.js";

export const statuses: Record<OrderStatus, { label: string; tone: Tone; news: string }> = {
  PENDING: {
    label: "Processing",
    tone: "info",
    news: "We have your order, and are confirming it.",
  },
  AWAITING_PAYMENT: {
    label: "Awaiting payment",
    tone: "warning",
    news: "One more step, and it is yours.",
  },
  CONFIRMED: { label: "Confirmed", tone: "good", news: "Thank you. Your order is confirmed." },
  PARTIALLY_SHIPPED: {
    label: "Partly shipped",
    tone: "info",
    news: "Part of your order is on its way.",
  },
  SHIPPED: { label: "Shipped", tone: "good", news: "Your order is on its way." },
  DELIVERED: { label: "Delivered", tone: "good", news: "Your order has arrived." },
  CANCELLED: {
    label: "Cancelled",
    tone: "neutral",
    news: "This order was cancelled. Anything that you paid goes back to you.",
  },
  FAILED: {
    label: "Failed",
    tone: "danger",
    news: "This order did not go through, and you have not been charged.",
  },
};

export function StatusBadge({ status }: { status: OrderStatus }) {
  return <Badge tone={statuses[status].tone}>{statuses[status].label}</Badge>;
}
