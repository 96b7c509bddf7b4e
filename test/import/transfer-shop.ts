import { newCall } from "#platform/rpc/call";
import { createClient } from "#platform/rpc/client";
import { createRemoteChannel } from "#platform/rpc/remote-channel";
import { CatalogService } from "#proto/catalog/v1/catalog_pb";
import { InventoryService } from "#proto/inventory/v1/inventory_pb";
import { startShop } from "#test/shop";
import { exportCatalog } from "../../gateway/transfer/export-catalog.js";
import { sourceOf } from "../../gateway/transfer/file/source.js";
import { FileError } from "../../gateway/transfer/findings.js";
import { importCatalog } from "../../gateway/transfer/import-catalog.js";

export type TransferShop = Awaited<ReturnType<typeof startTransferShop>>;

export const lines = (...rows: string[]) => `${rows.join("\n")}\n`;

/** A catalog and an inventory, with the importer and the exporter pointed at them. */
export async function startTransferShop(environment = {}) {
  const shop = await startShop({ components: ["catalog", "inventory"], environment });
  const channels = ["catalog", "inventory"].map((domain) =>
    createRemoteChannel({ domain, url: shop.urlOf(domain, "rpc") }),
  );
  const services = {
    catalog: createClient(CatalogService, channels[0]),
    inventory: createClient(InventoryService, channels[1]),
    call: () => newCall({ token: shop.staffToken, deadline: Date.now() + 120_000 }),
  };
  const catalog = shop.rpc(CatalogService, shop.staffToken);
  const inventory = shop.rpc(InventoryService, shop.staffToken);
  const importFile = (file: string | Buffer, options = {}) =>
    importCatalog({ source: sourceOf(Buffer.from(file)), shop: services, ...options });

  async function product(handle: string) {
    const { product: found } = await catalog.getProduct({ handle });
    const variantIds = found?.variants.map(({ id }) => id);
    const { stocks } = await inventory.batchGetStock({ variantIds });
    const variants = found?.variants.map((variant, index) => ({
      ...variant,
      cents: variant.price && Number(variant.price.minorUnits),
      compareAtCents: variant.compareAtPrice && Number(variant.compareAtPrice.minorUnits),
      onHand: stocks[index].onHand,
      stock: stocks[index],
    }));
    return found && { ...found, variants };
  }

  return {
    ...shop,
    services,
    catalog,
    inventory,
    importFile,
    product,
    problemsOf: (file: string | Buffer, options = {}) =>
      importFile(file, options).then(
        () => Promise.reject(new Error("Expected problems, but the file was imported.")),
        (error) => (error instanceof FileError ? error.problems : Promise.reject(error)),
      ),
    async exportFile() {
      let text = "";
      for await (const piece of exportCatalog(services)) {
        text += piece;
      }
      return text;
    },
    async dispose() {
      for (const channel of channels) {
        channel.dispose();
      }
      await shop.dispose();
    },
  };
}
