import { change } from "../api/use-action.js";
import {
  CancelOrderDocument,
  type OrderFragment,
  type OrderStatus,
} from "../operations.generated.js";
import { FormField, SubmitButton } from "../parts/form.js";
import { FormDialog } from "../parts/form-dialog.js";

const cancellable: OrderStatus[] = ["PENDING", "AWAITING_PAYMENT", "CONFIRMED"];

export function CancelOrder({ order: { id, status } }: { order: OrderFragment }) {
  return cancellable.includes(status) ? (
    <div>
      <FormDialog
        title="Cancel order"
        fields={["reason"]}
        submit={(values) => change(CancelOrderDocument, { id, reason: values("reason") || null })}
      >
        <p>Nothing will ship, and anything that you paid goes back to you.</p>
        <FormField label="Reason (optional)" name="reason" />
        <SubmitButton variant="danger">Yes, cancel it</SubmitButton>
      </FormDialog>
    </div>
  ) : null;
}
