import type { BrowserContextOptions, Locator, Page } from "playwright-core";
import { expect } from "vitest";
import { type Commerce, london, password } from "#test/commerce";
import type { Shop } from "#test/shop";
import { webOperation } from "#test/web";

export interface Stage {
  shop?: Shop;
  store?: Commerce;
  webUrl?: string;
  visit(options?: BrowserContextOptions): Promise<ReturnType<typeof createShopper>>;
}

export const confirmed = "Thank you. Your order is confirmed.";

/** What a person does in the shop, by the names that they see. */
export function createShopper(page: Page) {
  const field = (label: string) => page.getByLabel(label, { exact: true });
  const button = (name: string | RegExp) => page.getByRole("button", { name, exact: true });
  const link = (name: string | RegExp) => page.getByRole("link", { name, exact: true });
  const section = (name: string) => page.getByRole("region", { name, exact: true });
  const press = (name: string | RegExp) => button(name).click();
  const payButton = button(/^Pay /);

  /** Waits for the text to show. */
  async function sees(text: string, within: Locator = page.getByRole("main")) {
    await expect.poll(() => within.innerText()).toContain(text);
  }

  async function fill(values: Record<string, string>) {
    for (const [label, value] of Object.entries(values)) {
      await field(label).fill(value);
    }
  }

  /** The message that is tied to a field, once that is marked invalid. */
  async function errorBeside(label: string) {
    const id = await field(label)
      .and(page.locator("[aria-invalid=true]"))
      .getAttribute("aria-describedby");
    return page.locator(`[id="${id}"]`).innerText();
  }

  async function addToCart(handle = "enamel-mug") {
    await page.goto(`/products/${handle}`);
    await press("Add to cart");
    await sees("Added to your cart.");
  }

  /** Asks the web BFF with the browser's cookies. It spares a test the pages that it is not about. */
  async function ask(name: string, variables: Record<string, unknown>) {
    const response = await page.request.post("/graphql", { data: webOperation(name, variables) });
    const { data, errors } = await response.json();
    expect([...(errors ?? []), ...(data?.[name]?.userErrors ?? [])]).toEqual([]);
    return data[name];
  }

  async function startCheckout(handle = "enamel-mug") {
    const { product } = await ask("productPage", { handle });
    await ask("addToCart", { variantId: product.variants[0].id });
    await page.goto("/checkout");
  }

  async function fillAddress({ name, line1, city, postalCode, country } = london) {
    await field("Country").selectOption(country);
    await fill({
      "Full name": name,
      "Street address": line1,
      City: city,
      "Postal code": postalCode,
    });
  }

  async function reachPaymentAsGuest(handle?: string, address = london) {
    await startCheckout(handle);
    await fill({ Email: "guest@example.com" });
    await fillAddress(address);
    await press("Use this address");
    await payButton.waitFor();
  }

  async function pay(token = "ok") {
    await field("Test card").selectOption(token);
    await payButton.click();
  }

  const signIn = ({ email }) => ask("signIn", { input: { email, password } });

  const orderId = () => page.url().split("/").at(-1);

  return {
    page,
    field,
    button,
    link,
    section,
    press,
    payButton,
    sees,
    fill,
    errorBeside,
    addToCart,
    startCheckout,
    fillAddress,
    reachPaymentAsGuest,
    pay,
    signIn,
    orderId,
  };
}

export function hasFocus(locator: Locator): Promise<boolean> {
  return locator.evaluate((element) => element === document.activeElement);
}
