import { client, mutate, type Outcome, withPaths } from "../api/client.js";
import {
  ProductBasisDocument,
  type ProductInput,
  UpdateProductDocument,
  type VariantInput,
} from "../operations.generated.js";
import { variantPath } from "./variant-inputs.js";

/**
 * `updateProduct` needs every variant with its prices, and publishes unless told otherwise. Those
 * are read just before, so a page that has been open for long does not undo a colleague's work.
 */
export async function reviseProduct(
  id: string,
  revise: (variants: VariantInput[]) => Partial<ProductInput>,
): Promise<Outcome> {
  const { data } = await client.query({
    query: ProductBasisDocument,
    variables: { id },
    fetchPolicy: "no-cache",
  });
  if (!data?.product) {
    return { userErrors: [{ message: "This product has been deleted." }] };
  }
  const input = { ...data.product, ...revise(data.product.variants) };
  return withPaths(await mutate(UpdateProductDocument, { id, input }), variantPath);
}
