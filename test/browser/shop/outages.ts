import { expect, it } from "vitest";
import { expectUsable } from "#test/browser";
import { confirmed, type Stage } from "./shopper.js";

export function outages(stage: Stage) {
  async function without(name: string, work: () => Promise<void>) {
    await stage.shop.stop(name);
    await work().finally(() => stage.shop.start(name));
  }

  /** A breaker stays open for a while after its domain is back. */
  function untilAnswered(query: string, token?: string) {
    return expect
      .poll(async () => (await stage.shop.graphql(query, {}, token)).errors)
      .toBeUndefined();
  }

  it("checks out to the saved address while customers is stopped", async () => {
    const customer = await stage.visit();
    const { page, section, sees } = customer;
    const account = await stage.store.customer();
    await customer.signIn(account);
    await customer.addToCart();
    const replica = () =>
      stage.shop.sql("orders", "select * from customer_replicas where id = $1", [account.id]);
    await expect.poll(async () => JSON.stringify(await replica())).toContain("London");

    await without("customers", async () => {
      await page.goto("/checkout");
      await sees("London SW1A 1AA", section("Shipping address"));
      await customer.press("Change address");
      await sees("We can’t show your address book just now.", page.getByRole("dialog"));
      await page.keyboard.press("Escape");
      await customer.pay();
      await sees(confirmed);
      await page.goto("/account");
      await sees("We can’t show your profile just now.");
      await sees("Confirmed", section("Orders"));
      await expectUsable(page);
    });
  });

  it("says calmly that stock and recommendations are missing, and shows the rest", async () => {
    const { page, button, section, sees } = await stage.visit();
    await without("inventory", async () => {
      await page.goto("/products/enamel-mug");
      await sees("We can’t show stock just now.");
      await sees("We can’t show recommendations just now.", section("Often bought with it"));
      await sees("$14.00");
      expect(await button("Add to cart").isEnabled()).toBe(true);
      expect(await page.getByRole("alert").count()).toBe(0);
    });
    await untilAnswered("{ products(first: 1) { nodes { variants { stock { inStock } } } } }");
  });

  it("offers to try again when a page cannot do without a domain", async () => {
    const guest = await stage.visit();
    await guest.addToCart();
    await without("carts", async () => {
      await guest.link("View cart").click();
      await guest.sees("unavailable just now");
    });
    await expect.poll(() => stage.store.cart([])).toBeDefined();
    await guest.press("Try again");
    await guest.sees("Enamel Mug");
  });

  it("catches up on an order after the web BFF restarts", async () => {
    const guest = await stage.visit();
    const timeline = guest.section("Timeline");
    await guest.reachPaymentAsGuest();
    await guest.pay();
    await guest.sees("Paid", timeline);
    await without("bff-web", async () => {
      await guest.sees("Connecting", timeline);
      await stage.store.ship(guest.orderId());
    });
    await guest.sees("Your order is on its way.");
    await guest.sees("Live", timeline);
  });
}
