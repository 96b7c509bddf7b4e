import { useParams } from "wouter";
import { useLive } from "../api/use-live.js";
import { useRead } from "../api/use-read.js";
import { Loaded } from "../layout/loaded.js";
import { Page } from "../layout/page.js";
import { OrderChangedDocument, OrderDocument } from "../operations.generated.js";
import { formatMoment } from "../text/time.js";
import { CustomerPanel } from "./customer-panel.js";
import { ItemsPanel } from "./items-panel.js";
import { OrderActions } from "./order-actions.js";
import { OrderNotices } from "./order-notices.js";
import { PaymentPanel } from "./payment-panel.js";
import { ShipmentsPanel } from "./shipments-panel.js";
import { LiveMark, StatusBadge } from "./status.js";
import { TimelinePanel } from "./timeline-panel.js";

export function OrderPage() {
  const { id = "" } = useParams();
  const reading = useRead(OrderDocument, { id });
  const isLive = useLive(OrderChangedDocument, { id }, reading.refresh);
  const { value: order } = reading;
  return (
    <Page
      title={order ? `Order #${order.number}` : "Order"}
      parent={{ href: "/orders", label: "Orders" }}
      summary={
        order && (
          <>
            <StatusBadge status={order.status} />
            {formatMoment(order.placedAt)}
            <LiveMark isLive={isLive} />
          </>
        )
      }
      actions={order && <OrderActions order={order} />}
    >
      <Loaded reading={reading} subject="This order">
        {(order) => (
          <>
            <OrderNotices order={order} />
            <div className="columns">
              <div className="stack">
                <ItemsPanel order={order} />
                <ShipmentsPanel order={order} />
                <TimelinePanel order={order} />
              </div>
              <div className="stack">
                <CustomerPanel order={order} />
                <PaymentPanel order={order} isPartial={reading.error !== undefined} />
              </div>
            </div>
          </>
        )}
      </Loaded>
    </Page>
  );
}
