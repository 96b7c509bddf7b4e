import { Badge } from "../../design/badge.js";
import { change, useAction } from "../api/use-action.js";
import { ApplyDiscountCodeDocument, RemoveDiscountCodeDocument } from "../operations.generated.js";
import { Form, FormField, SubmitButton, type Values } from "../parts/form.js";

export function DiscountCode({
  code,
  takesNothingOff,
}: {
  code: string | null;
  takesNothingOff?: boolean;
}) {
  const action = useAction();

  function submit(values: Values) {
    action.run(() =>
      code
        ? change(RemoveDiscountCodeDocument, {})
        : change(ApplyDiscountCodeDocument, { code: values("code") }),
    );
  }

  // One button does both, so that it keeps the focus.
  return (
    <Form action={action} fields={code ? [] : ["code"]} onSubmit={submit}>
      <div className="discount-code" data-applied={code !== null}>
        {code ? (
          <p className="small">
            Code <Badge tone="good">{code}</Badge>
          </p>
        ) : (
          <FormField
            label="Discount code"
            name="code"
            autoComplete="off"
            autoCapitalize="characters"
          />
        )}
        <SubmitButton variant={code ? "quiet" : "secondary"}>
          {code ? "Remove code" : "Apply"}
        </SubmitButton>
      </div>
      {code && takesNothingOff && (
        <p className="muted small">
          It takes nothing off these items. Checkout shows what it does.
        </p>
      )}
    </Form>
  );
}
