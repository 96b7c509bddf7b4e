import { Notice } from "../../design/states.js";
import { mutate } from "../api/client.js";
import { useMay } from "../api/permissions.js";
import { Confirm } from "../form/confirm.js";
import { RetryOrderDocument } from "../operations.generated.js";
import { formatMoment } from "../text/time.js";
import { counted } from "../text/words.js";
import type { Order } from "./order-rules.js";

/** What staff should know before they act on an order. */
export function OrderNotices({ order }: { order: Order }) {
  const may = useMay();
  const { id, status, closingReason, paymentDueAt, addressHold, stuckSteps } = order;
  return (
    <>
      {closingReason && <Notice>{closingReason}</Notice>}
      {status === "AWAITING_PAYMENT" && paymentDueAt && (
        <Notice tone="warning">
          This order fails unless it is paid by {formatMoment(paymentDueAt)}.
        </Notice>
      )}
      {addressHold && (
        <Notice tone="warning">
          The customer had changed their address before ordering. Nothing ships until one is
          confirmed.
        </Notice>
      )}
      {stuckSteps?.map(({ step, attemptCount, lastError }) => (
        <Notice key={step} tone="warning">
          <div className="row spread">
            <span>
              The step <code>{step}</code> has failed {counted(attemptCount, "time")}: {lastError}
            </span>
            {may("unblockOrders") && (
              <Confirm
                label="Retry now"
                title="Retry this order?"
                send={() => mutate(RetryOrderDocument, { id })}
                done="Retry started"
              >
                Its failing steps run again at once. None of them can take effect twice.
              </Confirm>
            )}
          </div>
        </Notice>
      ))}
    </>
  );
}
