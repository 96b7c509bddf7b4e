import { useLocation } from "wouter";
import { withPaths } from "../api/client.js";
import { createOnce } from "../api/idempotency.js";
import type { Entries } from "../form/entries.js";
import { Form } from "../form/form.js";
import { Checkbox } from "../form/inputs.js";
import { Page, Panel } from "../layout/page.js";
import { CreateProductDocument, type ProductInput } from "../operations.generated.js";
import { DetailInputs, readDetails } from "./detail-inputs.js";
import { readVariant, VariantInputs, variantPath } from "./variant-inputs.js";

export function NewProductPage() {
  const [, navigate] = useLocation();

  async function send(input: ProductInput) {
    const outcome = await createOnce(CreateProductDocument, input);
    if (outcome.product) {
      navigate(`/products/${outcome.product.id}`, { replace: true });
    }
    return withPaths(outcome, variantPath);
  }

  return (
    <Page title="New product" parent={{ href: "/products", label: "Products" }}>
      <Form read={read} send={send} submitLabel="Create product" done="Product created">
        <div className="columns halves">
          <Panel title="Details">
            <DetailInputs />
          </Panel>
          <Panel title="First variant">
            <VariantInputs />
          </Panel>
        </div>
        <Checkbox name="published" label="Publish it now" />
      </Form>
    </Page>
  );
}

function read(entries: Entries): ProductInput {
  return {
    ...readDetails(entries),
    published: entries.isChecked("published"),
    variants: [readVariant(entries)],
  };
}
