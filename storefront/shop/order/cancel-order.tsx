import { Button } from "../../design/button.js";
import { Field } from "../../design/field.js";
import { change } from "../api/use-action.js";
import {
  CancelOrderDocument,
  type OrderFragment,
  type OrderStatus,
} from "../operations.generated.js";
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
        {(action) => (
          <>
            <p>Nothing will ship, and anything that you paid goes back to you.</p>
            <Field label="Reason (optional)" name="reason" error={action.errorFor("reason")} />
            <Button type="submit" variant="danger" isBusy={action.isBusy}>
              Yes, cancel it
            </Button>
          </>
        )}
      </FormDialog>
    </div>
  ) : null;
}
