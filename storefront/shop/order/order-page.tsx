import { useQuery } from "@apollo/client/react";
import { useEffect } from "react";
import { Link } from "wouter";
import { useViewer } from "../api/viewer.js";
import { NotFound, Page, Pending } from "../layout/page.js";
import {
  type OrderFragment,
  OrderPageDocument,
  type OrderPageFragment,
} from "../operations.generated.js";
import { AddressText } from "../parts/address.js";
import { Section } from "../parts/section.js";
import { SummaryLine } from "../parts/summary-line.js";
import { Totals } from "../parts/totals.js";
import { AddressHold } from "./address-hold.js";
import { CancelOrder } from "./cancel-order.js";
import { PaymentAction } from "./payment-action.js";
import { Shipments, Timeline } from "./progress.js";
import { StatusBadge, statuses } from "./status.js";
import { useLiveOrder } from "./use-live-order.js";

export function OrderPage({ id }: { id: string }) {
  const { data, previousData, error } = useQuery(OrderPageDocument, { variables: { id } });
  const page = (data ?? previousData)?.orderPage;
  if (page === null) {
    return (
      <NotFound title="Order not found">
        If you ordered with an account,{" "}
        <Link href={`/sign-in?${new URLSearchParams({ next: `/orders/${id}` })}`}>sign in</Link>. A
        guest’s order shows only in the browser that placed it.
      </NotFound>
    );
  }
  return page ? <LiveOrder asked={page} /> : <Pending error={error} />;
}

function LiveOrder({ asked }: { asked: OrderPageFragment }) {
  const { page: pushed, isLive } = useLiveOrder(asked.order.id);
  const { order } = pushed && pushed.order.version >= asked.order.version ? pushed : asked;
  useEmptiedCart(order.status === "CONFIRMED");
  return (
    <Page title={`Order ${order.number}`} lead={`Placed ${order.placedAt.formatted}`}>
      <div className="columns">
        <div className="steps">
          <Standing order={order} />
          {order.status === "AWAITING_PAYMENT" && <PaymentAction order={order} />}
          <AddressHold order={order} />
          <Shipments shipments={order.shipments} />
          <Timeline entries={order.timeline} isLive={isLive} />
          <CancelOrder order={order} />
        </div>
        <Summary order={order} />
      </div>
    </Page>
  );
}

/** The cart is emptied a moment after an order is confirmed, and no update tells of that. */
function useEmptiedCart(isConfirmed: boolean): void {
  const { refresh } = useViewer();
  useEffect(() => {
    const timers = isConfirmed ? [500, 3000].map((delay) => setTimeout(refresh, delay)) : [];
    return () => timers.forEach(clearTimeout);
  }, [isConfirmed, refresh]);
}

function Standing({ order: { status, closingReason } }: { order: OrderFragment }) {
  return (
    <div className="standing" role="status">
      <StatusBadge status={status} />
      <p className="state-title">{statuses[status].news}</p>
      {closingReason && <p className="muted">{closingReason}</p>}
      {status === "FAILED" && (
        <Link href="/checkout" className="button" data-variant="primary">
          Back to checkout
        </Link>
      )}
    </div>
  );
}

function Summary({ order }: { order: OrderFragment }) {
  const { lines, totals, discountCode, shipping, shippingAddress, refunds, email } = order;
  return (
    <Section title="Summary" isCard>
      <ul className="plain-list stack">
        {lines.map((line) => (
          <SummaryLine
            key={line.id}
            title={line.title}
            imageUrl={line.imageUrl}
            details={[
              line.variantTitle,
              `Quantity ${line.quantity}`,
              line.refundedQuantity > 0 && `${line.refundedQuantity} refunded`,
            ]}
            total={line.subtotal.formatted}
          />
        ))}
      </ul>
      <Totals totals={totals} discountCode={discountCode} hasShipping={shipping !== null} />
      {refunds.map(({ id, amount, completedAt }) => (
        <p key={id} className="row spread small">
          <span>{completedAt ? "Refunded" : "Refund on its way"}</span> {amount.formatted}
        </p>
      ))}
      {shippingAddress && (
        <div className="small">
          <h3>{shipping?.name} shipping to</h3>
          <AddressText address={shippingAddress} />
        </div>
      )}
      {email && <p className="muted small">News of this order goes to {email}.</p>}
    </Section>
  );
}
