import { describe, expect, it } from "vitest";
import { go } from "#test/go";
import {
  type Desk,
  errorAt,
  expectText,
  fill,
  finish,
  loseReplyTo,
  openDialog,
  panel,
  press,
} from "./desk.js";

export function catalogSuite(desk: Desk): void {
  function productOf(id: string, selection: string) {
    const query = `query ($id: ID!) { product(id: $id) { ${selection} } }`;
    return desk.field(query, { id }, desk.staffToken);
  }

  describe("the catalog", () => {
    it("creates a draft, changes it and its variants, and only then publishes it", async () => {
      const page = await desk.visit("/products/new");
      await press(page, "Add option");
      await fill(page, {
        Title: "Tin Cup",
        SKU: "CUP-S",
        Option: "Size",
        Value: "S",
        Amount: "8.5",
        Currency: "USD",
      });
      await press(page, "Create product");
      await expectText(page.locator("h1"), "Tin Cup");
      const id = page.url().split("/").at(-1);

      const dialog = await openDialog(page, "Add variant");
      await fill(dialog, { SKU: "CUP-S", Value: "L", Amount: "11", Currency: "USD" });
      await press(dialog, "Add variant");
      expect(await errorAt(dialog, "SKU")).toContain("SKU");
      await fill(dialog, { SKU: "CUP-L" });
      await finish(dialog, "Add variant");
      await fill(await openDialog(page, "Edit S"), { "Weight in grams": "90" });
      await finish(dialog, "Save variant");
      await fill(page, { Title: "Steel Cup", Tags: "camp, kitchen\nsteel" });
      await press(page, "Save details");
      await expectText(page.locator("h1"), "Steel Cup");

      const variants = "variants { title sku weightGrams prices { amount } }";
      expect(await productOf(id, `published tags ${variants}`)).toEqual({
        published: false,
        tags: ["camp, kitchen", "steel"],
        variants: [
          { title: "S", sku: "CUP-S", weightGrams: 90, prices: [{ amount: "8.50" }] },
          { title: "L", sku: "CUP-L", weightGrams: 0, prices: [{ amount: "11.00" }] },
        ],
      });

      await finish(await openDialog(page, "Remove S"), "Remove");
      await finish(await openDialog(page, "Publish"), "Publish");
      expect(await productOf(id, "published variants { sku }")).toEqual({
        published: true,
        variants: [{ sku: "CUP-L" }],
      });
      await page.goto("/console/products?search=steel");
      await expect
        .poll(() => page.getByRole("rowheader").getByRole("link").allTextContents())
        .toEqual(["Steel Cup"]);
    });

    it("saves prices exactly, by each currency's own decimals", async () => {
      const { productId } = await desk.variant();
      const page = await desk.visit(`/products/${productId}`);
      const dialog = await openDialog(page, /^Prices of/);
      await fill(dialog, { Amount: "9999999999.99" });
      for (const [amount, currency] of [
        ["1.005", "kwd"],
        ["1500.5", "JPY"],
      ]) {
        await press(dialog, "Add price");
        await page.keyboard.type(amount);
        await page.keyboard.press("Tab");
        await page.locator(":focus").fill(currency);
      }
      await press(dialog, "Save prices");
      expect(await errorAt(dialog, "Amount")).toContain("JPY has no decimals");
      await page.locator(":focus").fill("1500");
      await finish(dialog, "Save prices");
      await expectText(panel(page, "Variants and prices"), "$9,999,999,999.99");
      const { variants } = await productOf(productId, "variants { prices { amount } }");
      expect(variants[0].prices.map(({ amount }) => amount).sort()).toEqual([
        "1.005",
        "1500",
        "9999999999.99",
      ]);
    });

    it("keeps a price that a colleague set while the page was open", async () => {
      const { id, productId } = await desk.variant();
      const page = await desk.visit(`/products/${productId}`);
      await fill(page, { Vendor: "Northfield" });
      const reprice = `mutation ($id: ID!) {
        setVariantPrices(
          variantId: $id
          prices: [{ amount: "12", currency: "USD" }]
          compareAtPrices: [{ amount: "15", currency: "USD" }]
        ) { userErrors { message } }
      }`;
      await desk.mutate(reprice, { id }, desk.staffToken);
      await press(page, "Save details");
      await expectText(page.getByRole("status"), "Details saved");
      expect(
        await productOf(
          productId,
          "vendor variants { price { amount } compareAtPrice { amount } }",
        ),
      ).toEqual({
        vendor: "Northfield",
        variants: [{ price: { amount: "12.00" }, compareAtPrice: { amount: "15.00" } }],
      });
    });

    it("counts stock, and books a delivery once though the reply is lost", async () => {
      const item = await desk.variant();
      const page = await desk.visit(`/products/${item.productId}`);
      const dialog = await openDialog(page, /^Count/);
      await fill(dialog, { "On hand": "10" });
      await finish(dialog, "Save count");

      await loseReplyTo(page, "AdjustStock");
      const delivery = { Change: "24", Note: "Pallet 7" };
      await fill(await openDialog(page, /^Adjust/), delivery);
      await press(dialog, "Adjust stock");
      await expectText(dialog.getByRole("alert"), "did not answer");
      await press(dialog, "Close");
      await fill(await openDialog(page, /^Adjust/), delivery);
      await finish(dialog, "Adjust stock");
      expect(await desk.stockOf(item)).toEqual({ onHand: 34, reserved: 0, available: 34 });
      await expectText(await openDialog(page, /^History/), "Pallet 7+24");
    });

    it.skipIf(!go)("hides a review from the shop, and publishes it again", async () => {
      const { productId } = await desk.variant();
      const { token } = await desk.customer(null);
      await desk.send(
        "writeReview",
        "ReviewInput",
        { productId, rating: 1, title: "Visit my site" },
        "",
        token,
      );
      const page = await desk.visit("/reviews");
      const review = page.getByRole("listitem").filter({ hasText: "Visit my site" });
      await finish(await openDialog(review, "Hide"), "Hide");
      expect(await productOf(productId, "rating { count }")).toEqual({ rating: { count: 0 } });
      await page.getByLabel("Show").selectOption("Hidden");
      await finish(await openDialog(review, "Publish"), "Publish");
      await expectText(page.locator("main"), "No reviews match");
      expect(await productOf(productId, "rating { count }")).toEqual({ rating: { count: 1 } });
    });
  });
}
