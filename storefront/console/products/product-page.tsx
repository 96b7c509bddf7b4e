import { useLocation, useParams } from "wouter";
import { mutate } from "../api/client.js";
import { useMay } from "../api/permissions.js";
import { useRead } from "../api/use-read.js";
import { Confirm } from "../form/confirm.js";
import { Form } from "../form/form.js";
import { Loaded } from "../layout/loaded.js";
import { Facts, Page, Panel } from "../layout/page.js";
import {
  DeleteProductDocument,
  type ProductDetailFragment,
  ProductDocument,
  SetPublishedDocument,
} from "../operations.generated.js";
import { DetailInputs, readDetails } from "./detail-inputs.js";
import { PublishedBadge } from "./published-badge.js";
import { reviseProduct } from "./revise-product.js";
import { VariantsPanel } from "./variants-panel.js";

export function ProductPage() {
  const { id = "" } = useParams();
  const mayEdit = useMay()("editProducts");
  const reading = useRead(ProductDocument, { id });
  const { value: product } = reading;
  return (
    <Page
      title={product?.title ?? "Product"}
      parent={{ href: "/products", label: "Products" }}
      summary={product && <PublishedBadge published={product.published} />}
      actions={product && mayEdit && <ProductActions product={product} />}
    >
      <Loaded reading={reading} subject="This product">
        {(product) => (
          <>
            <VariantsPanel product={product} />
            <Panel title="Details">
              {mayEdit ? <DetailsForm product={product} /> : <Details product={product} />}
            </Panel>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function ProductActions({ product: { id, title, published } }: { product: ProductDetailFragment }) {
  const [, navigate] = useLocation();
  const verb = published ? "Unpublish" : "Publish";

  async function remove() {
    const outcome = await mutate(DeleteProductDocument, { id });
    if (outcome.userErrors.length === 0) {
      navigate("/products", { replace: true });
    }
    return outcome;
  }

  return (
    <>
      <Confirm
        label="Delete"
        title={`Delete ${title}?`}
        isDangerous
        send={remove}
        done="Product deleted"
      >
        Its variants and reviews go with it, for good. Orders keep their lines.
      </Confirm>
      <Confirm
        label={verb}
        title={`${verb} ${title}?`}
        variant={published ? undefined : "primary"}
        send={() => mutate(SetPublishedDocument, { id, published: !published })}
        done={`Product ${verb.toLowerCase()}ed`}
      >
        {published
          ? "Shoppers will no longer see it, or be able to buy it from their carts."
          : "Shoppers will see it at once."}
      </Confirm>
    </>
  );
}

function DetailsForm({ product }: { product: ProductDetailFragment }) {
  return (
    <Form
      read={(entries) => readDetails(entries, product)}
      send={(details) => reviseProduct(product.id, () => details)}
      submitLabel="Save details"
      done="Details saved"
    >
      <DetailInputs product={product} />
    </Form>
  );
}

function Details({
  product: { handle, vendor, productType, tags },
}: {
  product: ProductDetailFragment;
}) {
  return (
    <Facts facts={{ Handle: handle, Vendor: vendor, Type: productType, Tags: tags.join(", ") }} />
  );
}
