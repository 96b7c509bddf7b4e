import { useState } from "react";
import { mutate } from "../api/client.js";
import { withIdempotencyKey } from "../api/idempotency.js";
import { useRead } from "../api/use-read.js";
import { Form } from "../form/form.js";
import { Checkbox, Input } from "../form/inputs.js";
import { Loaded, Unavailable } from "../layout/loaded.js";
import {
  AdjustStockDocument,
  CountStockDocument,
  type StockLevelFragment,
  VariantStockDocument,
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

/** A count overwrites what is on hand, so it starts from a fresh figure and not from the page's. */
export function CountStockForm({ variantId }: { variantId: string }) {
  const reading = useRead(VariantStockDocument, { id: variantId });
  return (
    <Loaded reading={reading} subject="This variant">
      {({ stock }) =>
        stock ? <Count variantId={variantId} stock={stock} /> : <Unavailable subject="Its stock" />
      }
    </Loaded>
  );
}

function Count({ variantId, stock }: StockProps) {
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
        autoFocus
      />
      <Checkbox
        name="allowBackorder"
        label="Keep selling past zero"
        defaultChecked={stock.allowBackorder}
      />
    </Form>
  );
}
