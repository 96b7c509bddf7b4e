import { Badge, type Tone } from "../../design/badge.js";
import type { OrderStatus } from "../operations.generated.js";
import { inWords } from "../text/words.js";

export const statuses: [OrderStatus, Tone][] = [
  ["PENDING", "neutral"],
  ["AWAITING_PAYMENT", "warning"],
  ["CONFIRMED", "info"],
  ["PARTIALLY_SHIPPED", "info"],
  ["SHIPPED", "good"],
  ["DELIVERED", "good"],
  ["CANCELLED", "neutral"],
  ["FAILED", "danger"],
];

export function StatusBadge({ status }: { status: OrderStatus }) {
  return <Badge tone={new Map(statuses).get(status)}>{inWords(status)}</Badge>;
}

export function LiveMark({ isLive }: { isLive: boolean }) {
  return (
    <span className="live-mark" data-live={isLive} role="status">
      {isLive ? "Live" : "Reconnecting"}
    </span>
  );
}
