import { Picture } from "../../design/picture.js";
import type { Entries } from "../form/entries.js";
import { Across, Input, TextArea } from "../form/inputs.js";
import { Rows } from "../form/rows.js";
import type { ProductDetailFragment } from "../operations.generated.js";

export function DetailInputs({ product }: { product?: ProductDetailFragment }) {
  return (
    <>
      <Across>
        <Input name="title" label="Title" initial={product?.title} />
        <Input
          name="handle"
          label="Handle"
          hint={
            product ? "Changing it breaks links to the product." : "Made from the title if blank."
          }
          initial={product?.handle}
        />
      </Across>
      <TextArea
        name="descriptionHtml"
        label="Description"
        hint="HTML. Scripts and styles are removed."
        initial={product?.descriptionHtml}
      />
      <Across>
        <Input name="vendor" label="Vendor" initial={product?.vendor} />
        <Input name="productType" label="Type" initial={product?.productType} />
      </Across>
      <TextArea
        name="tags"
        label="Tags"
        hint="One on each line."
        rows={3}
        initial={product?.tags.join("\n")}
      />
      <Rows name="images" legend="Pictures" noun="picture" initial={product?.images ?? []}>
        {(name, image) => (
          <div className="named">
            <Picture url={image?.url} />
            <Across>
              <Input name={`${name}.url`} label="Web address" type="url" initial={image?.url} />
              <Input name={`${name}.alt`} label="What it shows" initial={image?.alt} />
            </Across>
          </div>
        )}
      </Rows>
    </>
  );
}

export function readDetails(entries: Entries, product?: ProductDetailFragment) {
  const { text, optionalText } = entries;
  return {
    title: text("title"),
    handle: optionalText("handle"),
    descriptionHtml: text("descriptionHtml"),
    vendor: text("vendor"),
    productType: text("productType"),
    tags: entries.list("tags", "\n"),
    images: entries.rows("images", (name) => {
      const url = text(`${name}.url`);
      const known = product?.images.find((image) => image.url === url);
      return { url, alt: optionalText(`${name}.alt`), width: known?.width, height: known?.height };
    }),
  };
}
