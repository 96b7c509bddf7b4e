import { describe, expect, it } from "vitest";
import { expectUsable } from "#test/browser";
import { password } from "#test/commerce";
import { staffAccount } from "#test/console";
import { type Desk, errorAt, expectText, fill, panel, press } from "./desk.js";

export function sessionSuite(desk: Desk): void {
  describe("sessions", () => {
    it("signs in by keyboard, keeps nothing that a script can read, and signs out", async () => {
      const page = await desk.visitor();
      await page.goto("/console");
      await fill(page, { Email: desk.admin.email });
      await page.keyboard.press("Enter");
      expect(await errorAt(page, "Password")).toBe("Enter your password.");
      await expectUsable(page);
      await page.keyboard.type(password);
      await page.keyboard.press("Enter");
      await expectText(page.locator("main"), "Orders appear here as they arrive");

      const readable = await page.evaluate(async () => [
        ...Object.keys(localStorage),
        ...Object.keys(sessionStorage),
        ...(await indexedDB.databases()),
        document.cookie,
      ]);
      expect(readable).toEqual([""]);
      expect(await page.context().cookies()).toMatchObject([{ httpOnly: true }]);

      await press(page, "Sign out");
      await expectText(page.locator("h1"), "Sign in");
      expect(await page.context().cookies()).toEqual([]);
    });

    it("goes to sign-in when the session ends, and then back to the same page", async () => {
      const page = await desk.visit("/products");
      await expectText(page.locator("main"), "No products yet");
      await page.context().clearCookies();
      await page.getByLabel("Show").selectOption("Drafts");
      await expectText(page.locator("main"), "Your session has ended");
      await fill(page, { Email: desk.admin.email, Password: password });
      await press(page, "Sign in");
      await expectText(page.locator("main"), "No products match");
      expect(page.url()).toMatch(/\/console\/products\?show=drafts$/);
    });

    it("offers each role only what it may do", async () => {
      const order = await desk.buy([[await desk.variant(), 1]]);
      const offered = {};
      for (const role of ["FULFILMENT", "SUPPORT", "VIEWER"]) {
        const page = await desk.visit(`/orders/${order.id}`, await staffAccount(desk, role));
        await panel(page, "Items").waitFor();
        offered[role] = await page.locator("main").getByRole("button").allTextContents();
        await page.close();
      }
      expect(offered).toEqual({
        FULFILMENT: ["Ship", "Change address"],
        SUPPORT: ["Cancel order", "Refund", "Change address"],
        VIEWER: [],
      });

      const page = await desk.visit(`/orders/${order.id}`, await staffAccount(desk, "CATALOG"));
      await expectText(page.locator("h1"), "Not for your role");
      const links = await page.getByRole("navigation").getByRole("link").allTextContents();
      expect(links).toContain("Products");
      expect(links).not.toContain("Orders");
    });
  });
}
