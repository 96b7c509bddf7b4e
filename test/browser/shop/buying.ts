import type { Locator } from "playwright-core";
import { expect, it } from "vitest";
import { expectUsable } from "#test/browser";
import { london } from "#test/commerce";
import { confirmed, hasFocus, type Stage } from "./shopper.js";

export function buying(stage: Stage) {
  it("sells to a guest, with a code and a shipping method, and keeps the order's page", async () => {
    const guest = await stage.visit();
    const { page, link, press, fill, sees, errorBeside } = guest;
    await guest.addToCart();
    await link("View cart").click();
    await press("One more Enamel Mug");
    await sees("$28.00");
    await fill({ "Discount code": "NOPE" });
    await press("Apply");
    expect(await errorBeside("Discount code")).toBe("This code is not valid.");
    await fill({ "Discount code": "welcome10" });
    await press("Apply");
    await sees("$25.20");
    await expectUsable(page);

    await link("Check out").click();
    await guest.fillAddress({ ...london, postalCode: "12" });
    await press("Use this address");
    expect(await errorBeside("Postal code")).toMatch(/postal code/i);
    expect(await hasFocus(guest.field("Postal code"))).toBe(true);
    await expectUsable(page);
    await fill({ "Postal code": london.postalCode });
    await press("Use this address");
    await page.getByRole("radio", { name: "Express" }).check();
    await press("Pay $40.20");
    expect(await errorBeside("Email")).toBe("This is required.");
    await expectUsable(page);
    await fill({ Email: "guest@example.com" });
    await press("Pay $40.20");
    await sees(confirmed);

    expect(await stage.store.order(guest.orderId())).toMatchObject({
      email: "guest@example.com",
      shippingAddress: { city: "London" },
      totals: { discount: { amount: "2.80" }, total: { amount: "40.20" } },
    });
    await page.reload();
    await sees("$28.00", guest.section("Summary").getByRole("listitem"));
    await expectUsable(page);
    await link("Your orders").click();
    await sees("$40.20");
    await sees("The last few");
    await expectUsable(page);
  });

  it("takes a good card after a declined one", async () => {
    const guest = await stage.visit();
    await guest.reachPaymentAsGuest();
    await guest.pay("decline");
    await guest.sees("declined", guest.page.getByRole("alert"));
    await guest.pay("ok");
    await guest.sees(confirmed);
    const { payment } = await stage.store.until(
      guest.orderId(),
      (order) => order.payment.status === "CAPTURED",
    );
    expect(payment.captured.amount).toBe("20.00");
  });

  it("goes back to a filled checkout after a failed challenge, and passes the next", async () => {
    const guest = await stage.visit();
    await guest.reachPaymentAsGuest();
    await guest.pay("challenge");
    await guest.press("Decline payment");
    await guest.sees("did not go through");
    await guest.link("Back to checkout").click();
    await guest.pay("challenge");
    await guest.sees("Confirm your payment");
    await expectUsable(guest.page);
    await guest.press("Approve payment");
    await guest.sees(confirmed);
  });

  it("makes one order when the answer is lost, the page is reloaded and it is sent again", async () => {
    const guest = await stage.visit();
    const { page, press, sees } = guest;
    await guest.reachPaymentAsGuest();
    const lostAnswers = [];
    // Not the browser's own client, which would keep the cookie that the answer sets.
    await page.route(
      "/graphql",
      async (route) => {
        const request = route.request();
        const headers = {
          "content-type": "application/json",
          cookie: await request.headerValue("cookie"),
        };
        const answer = await fetch(request.url(), {
          method: "POST",
          headers,
          body: request.postData(),
        });
        lostAnswers.push(await answer.json());
        await route.abort();
      },
      { times: 1 },
    );
    await guest.pay();
    await sees("We didn’t hear back");
    await page.reload();
    await sees("We didn’t hear back");
    await expectUsable(page);
    await press("Try again");
    await sees(confirmed);
    expect(guest.orderId()).toBe(lostAnswers[0].data.payload.order.id);
  });

  it("moves the timeline when staff ship, without a reload", async () => {
    const guest = await stage.visit();
    const { page, section, sees } = guest;
    await guest.reachPaymentAsGuest();
    await guest.pay();
    await sees("Paid", section("Timeline"));
    await sees("Live", section("Timeline"));
    await stage.store.ship(guest.orderId(), { carrier: "Post", trackingNumber: "AB123" });
    await sees("Shipped", section("Timeline"));
    await sees("AB123", section("Parcels"));
    expect(await guest.button("Cancel order").count()).toBe(0);
    await expectUsable(page);
  });

  it("asks no address for a download, tells where to send a transfer, and cancels", async () => {
    const guest = await stage.visit();
    const { page, press, fill, sees } = guest;
    await guest.startCheckout("knot-guide");
    await fill({ Email: "guest@example.com" });
    expect(await guest.section("Shipping address").count()).toBe(0);
    await guest.field("Bank transfer").check();
    await press("Place order");
    await sees("Pay by bank transfer");
    await press("Cancel order");
    await fill({ "Reason (optional)": "Changed my mind" });
    await expectUsable(page);
    await press("Yes, cancel it");
    await sees("This order was cancelled.");
    expect(await stage.store.order(guest.orderId())).toMatchObject({
      status: "CANCELLED",
      closingReason: "Changed my mind",
    });
  });

  it("asks no payment when a code covers everything", async () => {
    const guest = await stage.visit();
    await guest.startCheckout("knot-guide");
    const code = await stage.store.discount({ percentOff: "100" });
    await guest.fill({ Email: "guest@example.com", "Discount code": code });
    await guest.press("Apply");
    await guest.press("Place order");
    await guest.sees(confirmed);
  });

  it("sells by keyboard alone", async () => {
    const { page, field, link, button, payButton, sees } = await stage.visit({ locale: "en-GB" });
    const { keyboard } = page;

    async function tabTo(target: Locator) {
      await target.waitFor();
      for (let presses = 0; presses < 30 && !(await hasFocus(target)); presses++) {
        await keyboard.press("Tab");
      }
      expect(await hasFocus(target), String(target)).toBe(true);
    }

    async function use(target: Locator) {
      await tabTo(target);
      await keyboard.press("Enter");
    }

    await page.goto("/");
    await use(link("Skip to content"));
    await use(link("Enamel Mug"));
    await tabTo(field("Cream"));
    await keyboard.press("ArrowRight");
    await use(button("Add to cart"));
    await use(link("View cart"));
    await use(link("Check out"));
    const details = {
      Email: "guest@example.com",
      "Full name": london.name,
      "Street address": london.line1,
      City: london.city,
      "Postal code": london.postalCode,
    };
    for (const [label, text] of Object.entries(details)) {
      await tabTo(field(label));
      await keyboard.type(text);
    }
    await keyboard.press("Enter");
    await expect.poll(() => hasFocus(button("Change address"))).toBe(true);
    await use(payButton);
    await sees(confirmed);
    await sees("Pine · Quantity 1");
  });
}
