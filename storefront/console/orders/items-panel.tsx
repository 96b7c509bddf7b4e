import { Picture } from "../../design/picture.js";
import { Facts, Panel } from "../layout/page.js";
import { type Column, Table } from "../layout/table.js";
import type { LineFragment } from "../operations.generated.js";
import { formatMoney, minorUnitsOf } from "../text/money.js";
import { type Order, refundedOf } from "./order-rules.js";

const columns: Column<LineFragment>[] = [
  {
    heading: "Item",
    cell: ({ imageUrl, title, variantTitle, sku }) => (
      <span className="named">
        <Picture url={imageUrl} />
        <span>
          {title}
          <span className="detail">{[variantTitle, sku].filter(Boolean).join(" · ")}</span>
        </span>
      </span>
    ),
  },
  { heading: "Price", kind: "number", cell: ({ unitPrice }) => formatMoney(unitPrice) },
  {
    heading: "Quantity",
    kind: "number",
    cell: ({ quantity, shippedQuantity, refundedQuantity }) => (
      <span>
        {quantity}
        {shippedQuantity > 0 && <span className="detail">{shippedQuantity} shipped</span>}
        {refundedQuantity > 0 && <span className="detail">{refundedQuantity} refunded</span>}
      </span>
    ),
  },
  { heading: "Charged", kind: "number", cell: ({ total }) => formatMoney(total) },
];

export function ItemsPanel({ order }: { order: Order }) {
  const { subtotal, discount, shipping, tax, total, taxIncluded } = order.totals;
  return (
    <Panel title="Items">
      <Table label="Items" rows={order.lines} keyOf={({ id }) => id} columns={columns} />
      <div className="order-totals">
        <Facts
          facts={{
            Subtotal: formatMoney(subtotal),
            "Discount code": order.discountCode,
            Discount: minorUnitsOf(discount) > 0n && `−${formatMoney(discount)}`,
            Shipping: order.shipping && formatMoney(shipping),
            [taxIncluded ? "Tax, included" : "Tax"]: formatMoney(tax),
            Total: <strong>{formatMoney(total)}</strong>,
            Refunded: order.refunds.length > 0 && formatMoney(refundedOf(order)),
          }}
        />
      </div>
    </Panel>
  );
}
