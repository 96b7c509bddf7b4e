import { afterAll, beforeAll, expect, it } from "vitest";
import { type StripeStandIn, startStripe } from "#test/stripe";
import { confirmed, type Stage } from "./shopper.js";

/** Takes the place of Stripe.js. Its one field takes the id of one of the API stand-in's cards. */
function installStripeJs() {
  const input = Object.assign(document.createElement("input"), { ariaLabel: "Card number" });
  const element = { mount: (container) => container.append(input), destroy: () => input.remove() };
  const submit = async () => (input.value ? {} : { error: { message: "The card is incomplete." } });
  window.Stripe = (publishableKey) => ({
    elements(options) {
      window.stripeSetup = { publishableKey, ...options };
      return { create: () => element, submit };
    },
    createPaymentMethod: async () => ({ paymentMethod: { id: input.value } }),
    async handleNextAction({ clientSecret }) {
      await window.passChallenge(clientSecret);
      return {};
    },
  });
}

export function stripe(stage: Stage) {
  let api: StripeStandIn;

  beforeAll(async () => {
    api = await startStripe();
    Object.assign(stage.shop.environment, api.environment, { STOA_PAYMENT_CHECK_SECONDS: "1" });
    for (const name of ["payments", "bff-web"]) {
      await stage.shop.stop(name);
      await stage.shop.start(name);
    }
  });
  afterAll(() => api?.dispose());

  it("loads Stripe.js only at checkout, and pays through a decline and 3-D Secure", async () => {
    const guest = await stage.visit();
    const { page, fill, payButton, sees } = guest;
    const loadedBy = [];
    await page.exposeFunction("passChallenge", (secret: string) => api.completeChallenge(secret));
    await page.route("https://js.stripe.com/**", (route) => {
      loadedBy.push(new URL(page.url()).pathname);
      return route.fulfill({ contentType: "text/javascript", body: `(${installStripeJs})()` });
    });
    await page.goto("/products/enamel-mug");
    await sees("Enamel Mug");
    await guest.reachPaymentAsGuest();
    await guest.field("Card number").waitFor();
    expect(loadedBy).toEqual(["/checkout"]);
    expect(await page.evaluate(() => window.stripeSetup)).toMatchObject({
      publishableKey: "pk_test_standIn",
      amount: 2000,
      currency: "usd",
      captureMethod: "manual",
    });

    await payButton.click();
    await sees("The card is incomplete.");
    await fill({ "Card number": "pm_card_chargeDeclined" });
    await payButton.click();
    await sees("declined", page.getByRole("alert"));
    await fill({ "Card number": "pm_card_threeDSecure2Required" });
    await payButton.click();
    await guest.press("Confirm with your bank");
    await sees(confirmed);
    await expect
      .poll(() => api.intentsOf(guest.orderId()))
      .toMatchObject([{ status: "succeeded", amount_received: 2000 }]);
  });
}
