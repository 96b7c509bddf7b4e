import { describe, expect, it } from "vitest";
import { expectUsable } from "#test/browser";
import { password, times } from "#test/commerce";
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

export function ordersSuite(desk: Desk): void {
  describe("orders", () => {
    it("shows an order as it arrives, and drops it once it leaves the filter", async () => {
      const page = await desk.visit("/orders?show=CONFIRMED");
      await page
        .getByText(/No orders match|Placed/)
        .first()
        .waitFor();
      const order = await desk.buy([[await desk.variant(), 2]]);
      const row = page.getByRole("row").filter({ hasText: `#${order.number}` });
      await expectText(row, "$25.00");
      await desk.cancel(order.id);
      await expect.poll(() => row.count()).toBe(0);
    });

    it("finds orders by email and number, a page at a time", async () => {
      const item = await desk.variant();
      const email = "regular@example.com";
      const first = await desk.buy([[item, 1]], { email });
      for (let round = 0; round < 5; round += 1) {
        await times(5, () => desk.buy([[item, 1]], { email }));
      }
      const page = await desk.visit("/orders");
      const numbers = () => page.getByRole("rowheader").allTextContents();
      async function search(text: string) {
        await fill(page, { "Order number or email": text });
        await press(page, "Search");
      }
      await search("regular");
      expect(await errorAt(page, "Order number or email")).toContain("whole email address");
      await search(email);
      await expect.poll(numbers).toHaveLength(25);
      await press(page, "Next");
      await expect.poll(numbers).toEqual([`#${first.number}`]);
      await press(page, "Previous");
      await expect.poll(numbers).toHaveLength(25);
      await search(`#${first.number}`);
      await expect.poll(numbers).toEqual([`#${first.number}`]);
    });

    it("ships in two parcels, while the customer's page follows in another browser", async () => {
      const { email, token } = await desk.customer();
      const item = await desk.variant();
      const order = await desk.buy([[item, 3]], { token });
      const customer = await desk.visitor();
      await customer.goto(`/sign-in?next=/orders/${order.id}`);
      await fill(customer.locator("main"), { Email: email, Password: password });
      await press(customer.locator("main"), "Sign in");
      await expectText(customer.locator("h1"), `Order ${order.number}`);

      const page = await desk.visit(`/orders/${order.id}`);
      const dialog = await openDialog(page, "Ship");
      await fill(dialog, { [item.title]: "4", Carrier: "UPS", "Tracking number": "1Z0001" });
      await press(dialog, "Ship these items");
      expect(await errorAt(dialog, item.title)).toBe("Use a number from 0 to 3.");
      await fill(dialog, { [item.title]: "1" });
      await finish(dialog, "Ship these items");
      await expectText(page.locator(".page-header"), "Partially shipped");
      await expectText(customer.locator("main"), "1Z0001");

      await finish(await openDialog(page, "Mark delivered"), "Mark delivered");
      await finish(await openDialog(page, "Ship"), "Ship these items");
      await expectText(panel(page, "Shipments"), `2 × ${item.title}`);
      await finish(await openDialog(page, "Mark delivered"), "Mark delivered");
      await expectText(page.locator(".page-header"), "Delivered");
      await expectText(customer.locator(".standing"), "Delivered");
    });

    it("cancels an order, naming what goes back", async () => {
      const order = await desk.buy([[await desk.variant(), 1]]);
      const page = await desk.visit(`/orders/${order.id}`);
      const dialog = await openDialog(page, "Cancel order");
      await fill(dialog, { Reason: "Ordered twice" });
      await finish(dialog, "Cancel and refund $15.00");
      await expectText(panel(page, "Timeline"), "Cancelled.");
      await expect
        .poll(() => desk.order(order.id))
        .toMatchObject({
          status: "CANCELLED",
          closingReason: "Ordered twice",
          payment: { refunded: { amount: "15.00" } },
        });
    });

    it("refunds a line by the amount it asked about, and once though the reply is lost", async () => {
      const item = await desk.variant({ price: "3.99" });
      const code = await desk.discount({ amountOff: { amount: "1.09", currency: "USD" } });
      const order = await desk.buy([[item, 3]], { code });
      const refunds = async () =>
        (await desk.order(order.id)).refunds.map(({ amount }) => amount.amount);
      const page = await desk.visit(`/orders/${order.id}`);
      await loseReplyTo(page, "RefundOrder");

      const dialog = await openDialog(page, "Refund");
      await fill(dialog, { [item.title]: "1" });
      await dialog.getByRole("button", { name: "Review refund" }).dblclick();
      await expectText(dialog, "Send $3.63 back");
      await expectUsable(page);
      expect(await refunds()).toEqual([]);
      await press(dialog, "Refund $3.63");
      await expectText(dialog.getByRole("alert"), "did not answer");
      await expectText(panel(page, "Items"), "1 refunded");
      await finish(dialog, "Refund $3.63");
      expect(await refunds()).toEqual(["3.63"]);

      await fill(await openDialog(page, "Refund"), { [item.title]: "1" });
      await dialog.getByLabel("Shipping, $5.00").check();
      await press(dialog, "Review refund");
      await finish(dialog, "Refund $8.62");
      expect(await refunds()).toEqual(["3.63", "8.62"]);
    });

    it("marks a transfer as paid, and later its refund as sent", async () => {
      const cart = await desk.cart([[await desk.variant(), 1]]);
      const { order } = await desk.checkout(cart, { payment: { provider: "manual" } });
      const page = await desk.visit(`/orders/${order.id}`);
      await finish(await openDialog(page, "Mark as paid"), "$15.00 has arrived");
      await expectText(page.locator(".page-header"), "Confirmed");

      const dialog = await openDialog(page, "Refund");
      await dialog.getByLabel("Everything that is left").check();
      await press(dialog, "Review refund");
      await finish(dialog, "Refund $15.00");
      await finish(await openDialog(page, "Mark as sent"), "$15.00 has been sent");
      expect(await desk.order(order.id, "payment { status refunds { status } }")).toEqual({
        payment: { status: "CAPTURED", refunds: [{ status: "SENT" }] },
      });
    });

    it("corrects an address, with the shop's objection beside its field", async () => {
      const order = await desk.buy([[await desk.variant(), 1]]);
      const page = await desk.visit(`/orders/${order.id}`);
      const dialog = await openDialog(page, "Change address");
      await fill(dialog, { City: "Leeds", "Postal code": "?" });
      await press(dialog, "Ship to this address");
      expect(await errorAt(dialog, "Postal code")).toMatch(/code/i);
      await fill(dialog, { "Postal code": "LS1 1UR" });
      await finish(dialog, "Ship to this address");
      await expectText(panel(page, "Customer"), "Leeds LS1 1UR");
    });

    it("charts what the orders came to, less refunds", async () => {
      const item = await desk.variant({ price: "1.125", currency: "KWD" });
      const buy = (quantity: number) => desk.buy([[item, quantity]], { currency: "KWD" });
      const [earlier, refunded, cancelled] = [await buy(8), await buy(3), await buy(5)];
      await desk.refund(refunded.id, { lines: [{ lineId: refunded.lines[0].id, quantity: 1 }] });
      await desk.cancel(cancelled.id);
      const backdate = "update orders set state = jsonb_set(state, '{placedAt}', $2) where id = $1";
      await desk.sql("orders", backdate, [
        earlier.id,
        JSON.stringify(new Date(Date.now() - 3 * 86_400_000)),
      ]);

      const page = await desk.visit("/sales?days=7&currency=KWD");
      const figures = async (selector: string) =>
        (await page.locator(selector).allTextContents()).map((text) => text.replace(/KWD\s/, ""));
      await expect.poll(() => figures("main dd")).toEqual(["11.250", "2", "1.125"]);
      expect(await figures("td")).toEqual(["1", "1.125", "2.250", "1", "0.000", "9.000"]);
      const heights = await page
        .locator("svg rect")
        .evaluateAll((bars) => bars.map((bar) => bar.getAttribute("height")));
      expect(heights).toHaveLength(7);
      expect(heights.filter((height) => height !== "0%")).toEqual(["90%", "22.5%"]);
      expect(await figures("svg text[text-anchor=end]")).toEqual(["0", "2", "4", "6", "8", "10"]);
    });
  });
}
