import { Badge } from "../../design/badge.js";
import { mutate } from "../api/client.js";
import { useMay } from "../api/permissions.js";
import { Form } from "../form/form.js";
import { Input } from "../form/inputs.js";
import { Action } from "../layout/action.js";
import { Unavailable } from "../layout/loaded.js";
import { Facts, Panel } from "../layout/page.js";
import { MarkRefundSentDocument } from "../operations.generated.js";
import { formatMoney } from "../text/money.js";
import { inWords } from "../text/words.js";
import type { Order } from "./order-rules.js";

type Refund = NonNullable<NonNullable<Order["payment"]>["refunds"]>[number];

/** `isPartial` says that some domain did not answer, so a missing payment may yet exist. */
export function PaymentPanel({
  order: { payment },
  isPartial,
}: {
  order: Order;
  isPartial: boolean;
}) {
  if (!payment) {
    return (
      <Panel title="Payment">
        {isPartial ? <Unavailable subject="The payment" /> : <p>None has been taken.</p>}
      </Panel>
    );
  }
  return (
    <Panel title="Payment">
      <Facts
        facts={{
          Provider:
            payment.provider === "manual"
              ? "Bank transfer"
              : inWords(payment.provider.toUpperCase()),
          Status: inWords(payment.status),
          Taken: formatMoney(payment.captured),
          Declined: payment.declineMessage,
          Reference: payment.providerReference && <code>{payment.providerReference}</code>,
        }}
      />
      {payment.refunds?.map((refund) => (
        <RefundRow key={refund.id} refund={refund} />
      ))}
    </Panel>
  );
}

function RefundRow({ refund: { id, status, amount, failureReason } }: { refund: Refund }) {
  const may = useMay();
  const isForStaff = status === "TO_SEND" || status === "FAILED";
  return (
    <div className="row spread">
      <span>
        Refund of {formatMoney(amount)}
        {failureReason && <span className="detail">{failureReason}</span>}
      </span>
      <Badge tone={isForStaff ? "warning" : "neutral"}>{inWords(status)}</Badge>
      {isForStaff && may("moveMoney") && (
        <Action label="Mark as sent" title="Has this refund been sent?">
          <Form
            read={({ optionalText }) => ({ refundId: id, reference: optionalText("reference") })}
            send={(variables) => mutate(MarkRefundSentDocument, variables)}
            submitLabel={`${formatMoney(amount)} has been sent`}
            done="Refund recorded"
          >
            <p>Stoa cannot send this one. Transfer the money yourself, then record it here.</p>
            <Input name="reference" label="Bank reference" hint="Optional." />
          </Form>
        </Action>
      )}
    </div>
  );
}
