import { describe, it } from "vitest";
import { type Desk, expectText, finish, openDialog, panel } from "./desk.js";

export function outagesSuite(desk: Desk): void {
  describe("outages", () => {
    it("says where shipping is missed, shows the order that it holds up, and recovers", async () => {
      const order = await desk.buy([[await desk.variant(), 1]]);
      const rates = await desk.visit("/tax");
      const page = await desk.visit(`/orders/${order.id}`);
      await desk.without("shipping", async () => {
        await rates.getByRole("link", { name: "Shipping" }).click();
        await expectText(panel(rates, "Methods"), "Shipping methods cannot be shown just now");
        await finish(await openDialog(page, "Ship"), "Ship these items");
        await expectText(panel(page, "Shipments"), "Shipments cannot be shown just now");
        await expectText(panel(page, "Items"), "$15.00");
        await expectText(page.locator("main"), "The step createShipment has failed");
        await finish(await openDialog(page, "Retry now"), "Retry now");
      });
      await expectText(panel(rates, "Methods"), "Post");
      await expectText(panel(page, "Shipments"), "On its way");
    });

    it("says when it is not live, and then catches up on what it missed", async () => {
      const order = await desk.buy([[await desk.variant(), 1]]);
      const page = await desk.visit(`/orders/${order.id}`);
      const header = page.locator(".page-header");
      await expectText(header, "Confirmed");
      await desk.without("bff-web", async () => {
        await expectText(header, "Reconnecting");
        await desk.cancel(order.id);
      });
      await expectText(header, "Cancelled");
      await expectText(header, "Live");
    });
  });
}
