import { describe, expect, it } from "vitest";
import { expectUsable } from "#test/browser";
import { type Desk, errorAt, expectText, fill, finish, openDialog, press } from "./desk.js";

export function ratesSuite(desk: Desk): void {
  describe("discounts, tax and shipping", () => {
    it("creates a discount for one product, which keeps its terms when edited", async () => {
      const item = await desk.variant();
      const page = await desk.visit("/discounts");
      const dialog = await openDialog(page, "New discount");
      await fill(dialog, {
        Code: "SPRING",
        "Percent off": "120",
        Ends: "2999-01-31T18:00",
        "Only for some products": item.title,
      });
      await dialog.getByRole("checkbox", { name: item.title }).check();
      await press(dialog, "Save discount");
      expect(await errorAt(dialog, "Percent off")).toContain("100");
      await expectUsable(page);
      await fill(dialog, { "Percent off": "12.5" });
      await finish(dialog, "Save discount");
      await fill(await openDialog(page, "Edit SPRING"), { "Most uses": "40" });
      await finish(dialog, "Save discount");

      const query =
        '{ discounts(filter: { search: "SPRING" }) { nodes { percentOff productIds endsAt usageLimit } } }';
      expect((await desk.field(query, {}, desk.staffToken)).nodes).toEqual([
        {
          percentOff: "12.5",
          productIds: [item.productId],
          endsAt: "2999-01-31T18:00:00.000Z",
          usageLimit: 40,
        },
      ]);
    });

    it("creates and deletes a tax rate", async () => {
      const page = await desk.visit("/tax");
      const dialog = await openDialog(page, "New tax rate");
      await fill(dialog, { Country: "US", Region: "Atlantis", "Rate (%)": "7.25" });
      await press(dialog, "Save tax rate");
      expect(await errorAt(dialog, "Region")).toBeTruthy();
      await fill(dialog, { Region: "CA" });
      await finish(dialog, "Save tax rate");
      await expectText(page.getByRole("row").filter({ hasText: "United States" }), "7.25%");
      await finish(await openDialog(page, /^Delete United States/), "Delete");
      await expectText(page.locator("main"), "No tax is charged yet");
    });

    it("creates a zone and a method by weight, which checkout then offers", async () => {
      const page = await desk.visit("/shipping");
      const dialog = await openDialog(page, "New zone");
      await fill(dialog, { Name: "Gulf", Country: "Q1" });
      await press(dialog, "Save zone");
      expect(await errorAt(dialog, "Country")).toMatch(/country|code/i);
      await fill(dialog, { Country: "QA" });
      await finish(dialog, "Save zone");

      await openDialog(page, "New method");
      await fill(dialog, {
        Name: "Courier",
        Amount: "30",
        Currency: "USD",
        "Fewest days": "5",
        "Most days": "2",
      });
      await dialog.getByLabel("Zone").selectOption("Gulf");
      await press(dialog, "Add weight rate");
      const weightRate = dialog.getByRole("group", { name: "Weight rates" });
      await fill(weightRate, { "Up to, in grams": "500", Amount: "12.4", Currency: "USD" });
      await press(dialog, "Save method");
      expect(await errorAt(dialog, "Most days")).toBeTruthy();
      await expectUsable(page);
      await fill(dialog, { "Most days": "7" });
      await finish(dialog, "Save method");

      const cartId = await desk.cart([[await desk.variant(), 1]]);
      const shippingAddress = { name: "A", line1: "1 Pier Road", city: "Doha", country: "QA" };
      expect((await desk.preview({ cartId, shippingAddress })).shippingOptions).toMatchObject([
        { method: { name: "Post" } },
        { method: { name: "Courier" }, price: { amount: "12.40" } },
      ]);
    });
  });
}
