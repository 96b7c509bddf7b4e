import type { Entries } from "../form/entries.js";
import { Across, Checkbox, Input } from "../form/inputs.js";
import { PriceRows } from "../form/money-inputs.js";
import { Rows } from "../form/rows.js";
import type { VariantDetailFragment, VariantInput } from "../operations.generated.js";

interface VariantInputsProps {
  variant?: VariantDetailFragment;
  /** The options that a new variant starts with. */
  optionNames?: string[];
}

/** The prices of a variant that exists have a form of their own. */
export function VariantInputs({ variant, optionNames = [] }: VariantInputsProps) {
  const options = variant?.options ?? optionNames.map((name) => ({ name, value: "" }));
  return (
    <>
      <Across>
        <Input name="variant.sku" label="SKU" initial={variant?.sku} />
        <Input
          name="variant.weightGrams"
          label="Weight in grams"
          inputMode="numeric"
          initial={variant?.weightGrams}
        />
      </Across>
      <div className="row">
        <Checkbox
          name="variant.requiresShipping"
          label="Needs shipping"
          defaultChecked={variant?.requiresShipping ?? true}
        />
        <Checkbox name="variant.taxable" label="Taxed" defaultChecked={variant?.taxable ?? true} />
      </div>
      <Rows
        name="variant.options"
        legend="Options"
        noun="option"
        hint="Such as Size: M."
        initial={options}
      >
        {(name, option) => (
          <Across>
            <Input name={`${name}.name`} label="Option" initial={option?.name} />
            <Input name={`${name}.value`} label="Value" initial={option?.value} />
          </Across>
        )}
      </Rows>
      {!variant && <PriceRows name="variant.prices" legend="Prices" initial={[undefined]} />}
    </>
  );
}

export function readVariant(entries: Entries): VariantInput {
  const { text, isChecked } = entries;
  return {
    sku: text("variant.sku"),
    weightGrams: entries.optionalInteger("variant.weightGrams") ?? 0,
    requiresShipping: isChecked("variant.requiresShipping"),
    taxable: isChecked("variant.taxable"),
    options: entries.rows("variant.options", (name) => ({
      name: text(`${name}.name`),
      value: text(`${name}.value`),
    })),
    prices: entries.prices("variant.prices"),
  };
}

/** A form shows one variant, wherever that stands in the list that was sent. */
export function variantPath(path: string): string {
  return path.replace(/variants\.\d+/, "variant");
}
