import { useState } from "react";
import { mutate } from "../api/client.js";
import { withIdempotencyKey } from "../api/idempotency.js";
import { Form } from "../form/form.js";
import { Checkbox, Input } from "../form/inputs.js";
import {
  AdjustStockDocument,
  CountStockDocument,
  type StockLevelFragment,
} from "../operations.generated.js";

interface StockProps {
  variantId: string;
  stock: StockLevelFragment;
}

export function AdjustStockForm({ variantId, stock }: StockProps) {
  const [intent] = useState(`adjust ${variantId} from ${stock.onHand}`);
  return (
    <Form
      read={({ integer, optionalText }) => ({
        variantId,
        change: integer("change"),
        note: optionalText("note"),
      })}
      send={(input) =>
        withIdempotencyKey(intent, (idempotencyKey) =>
          mutate(AdjustStockDocument, { input: { ...input, idempotencyKey } }),
        )
      }
      submitLabel="Adjust stock"
      done="Stock adjusted"
    >
      <Input name="change" label="Change" hint="Such as 24 for a delivery, or -2 for breakages." />
      <Input name="note" label="Note" hint="Optional." />
    </Form>
  );
}

export function CountStockForm({ variantId, stock }: StockProps) {
  return (
    <Form
      read={({ integer, isChecked }) => ({
        variantId,
        onHand: integer("onHand"),
        allowBackorder: isChecked("allowBackorder"),
      })}
      send={(variables) => mutate(CountStockDocument, variables)}
      submitLabel="Save count"
      done="Count saved"
    >
      <Input
        name="onHand"
        label="On hand"
        hint="Include units that are sold but have not shipped."
        inputMode="numeric"
        initial={stock.onHand}
      />
      <Checkbox
        name="allowBackorder"
        label="Keep selling past zero"
        defaultChecked={stock.allowBackorder}
      />
    </Form>
  );
}
