import { randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import { expect, it } from "vitest";
import { expectUsable } from "#test/browser";
import { leeds, password } from "#test/commerce";
import { resetTokenOf } from "#test/web";
import { confirmed, type Stage } from "./shopper.js";

export function accounts(stage: Stage) {
  it("registers on the way to checkout, and keeps the cart", async () => {
    const { page, link, fill, press, sees, errorBeside, startCheckout } = await stage.visit();
    const email = `${randomUUID()}@example.com`;
    await startCheckout();
    await link("Sign in instead").click();
    await sees("New here?");
    await expectUsable(page);
    await link("Create an account").click();
    await fill({ Name: "Test Buyer", Email: email, Password: "short" });
    await press("Create account");
    expect(await errorBeside("Password")).toBe("Use 8 to 1024 characters.");
    await expectUsable(page);
    await fill({ Password: password });
    await press("Create account");
    await sees("Enamel Mug");
    await sees(email);
  });

  it("starts checkout with the saved address, which can be changed", async () => {
    const customer = await stage.visit();
    const { page, press, section, sees } = customer;
    await customer.signIn(await stage.store.customer());
    await customer.startCheckout();
    await sees("London", section("Shipping address"));
    await press("Change address");
    await customer.fillAddress(leeds);
    await expectUsable(page);
    await press("Use this address");
    await sees("Leeds LS1 1UR", section("Shipping address"));
    await customer.pay();
    await sees(confirmed);
    const { number, shippingAddress } = await stage.store.order(customer.orderId());
    expect(shippingAddress.city).toBe("Leeds");
    await customer.link(/^Account/).click();
    await sees(`Order ${number}`, section("Orders"));
    await sees("Leeds", section("Address book"));
    await expectUsable(page);
  });

  it("keeps an address book and a profile, gives a copy of them, and signs out", async () => {
    const customer = await stage.visit();
    const { page, fill, press, section, sees } = customer;
    const entries = section("Address book").getByRole("listitem");
    await customer.signIn(await stage.store.customer());
    await page.goto("/account");
    await press("Add address");
    await customer.fillAddress(leeds);
    await press("Save address");
    await press("Make default");
    await sees("Default", entries.filter({ hasText: "Leeds" }));
    await entries.filter({ hasText: "London" }).getByRole("button", { name: "Delete" }).click();
    await expect.poll(() => entries.count()).toBe(1);
    await press("Edit");
    await fill({ "Street address": "3 Other Lane" });
    await press("Save address");
    await sees("3 Other Lane", entries);
    await press("Edit profile");
    await fill({ Name: "Renamed Buyer" });
    await press("Save profile");
    await sees("Signed in as Renamed Buyer");

    const [copy] = await Promise.all([page.waitForEvent("download"), press("Download a copy")]);
    expect(await readFile(await copy.path(), "utf8")).toContain("3 Other Lane");
    await press("Sign out");
    await page.waitForURL("/sign-in");
    expect(
      await page.evaluate(() => [document.cookie, localStorage.length, sessionStorage.length]),
    ).toEqual(["", 0, 0]);
  });

  it("resets a password, changes it, and erases the account with it", async () => {
    const { page, fill, press, sees, errorBeside } = await stage.visit();
    const { id, email } = await stage.store.customer();
    await page.goto("/reset-password");
    await fill({ Email: email });
    await press("Send the link");
    await sees("the link is on its way");
    await expectUsable(page);
    const token = await resetTokenOf(stage.shop, id);
    await page.goto(`/reset-password?${new URLSearchParams({ token })}`);
    await fill({ "New password": "a second password" });
    await expectUsable(page);
    await press("Save and sign in");
    await press("Change password");
    await fill({ "Current password": password, "New password": "a third password" });
    await press("Save password");
    expect(await errorBeside("Current password")).toMatch(/password/);
    await fill({ "Current password": "a second password" });
    await press("Save password");
    await sees("Your password has been changed.");
    await press("Erase account");
    await fill({ Password: "a third password" });
    await press("Erase it for good");
    await page.waitForURL("/sign-in");
  });

  it("stays in the shop after signing in, wherever the link pointed", async () => {
    const { page, fill, press, sees } = await stage.visit();
    await page.goto("/sign-in?next=//elsewhere.invalid/");
    await fill({ Email: (await stage.store.customer()).email, Password: password });
    await press("Sign in");
    await sees("Signed in as");
    expect(page.url()).toBe(`${stage.webUrl}/account`);
  });
}
