import { Link } from "wouter";
import { Badge } from "../../design/badge.js";
import type { OrderStatus } from "../operations.generated.js";
import { StatusBadge } from "./status.js";

interface ListedOrder {
  id: string;
  number: string;
  status: OrderStatus;
  placedAt: { formatted: string };
  total: { formatted: string };
  lines: { title: string }[];
  addressHeld?: boolean;
}

export function OrderRow({ order }: { order: ListedOrder }) {
  const { id, number, status, placedAt, total, lines, addressHeld } = order;
  return (
    <li>
      <div className="row spread">
        <div className="row">
          <Link href={`/orders/${id}`}>Order {number}</Link>
          <StatusBadge status={status} />
          {addressHeld && <Badge tone="warning">Confirm the address</Badge>}
        </div>
        {total.formatted}
      </div>
      <p className="muted small">
        {placedAt.formatted} · {lines.map(({ title }) => title).join(", ")}
      </p>
    </li>
  );
}
