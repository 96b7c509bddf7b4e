import { expect, it } from "vitest";
import { expectUsable } from "#test/browser";
import { london } from "#test/commerce";
import { go } from "#test/go";
import { confirmed, type Stage } from "./shopper.js";

const markup = `<img src=x onerror="alert(1)"><marquee>&amp;</marquee>`;
const parsedMarkup = "marquee, img[src=x], [onerror], main script";

export function untrustedText(stage: Stage) {
  function createProduct(input: object) {
    const variants = [{ prices: [{ amount: "10.00", currency: "USD" }] }];
    return stage.store.asStaff("createProduct", "ProductInput", { variants, ...input });
  }

  it("shows markup in a title and an address as text, from the listing to the order", async () => {
    const guest = await stage.visit();
    const { page, section, sees } = guest;
    const descriptionHtml = `<p>Safe <b>words</b></p><script>alert(1)</script>`;
    await createProduct({
      handle: "marked-up",
      title: `${markup}${"W".repeat(80)}`,
      descriptionHtml,
    });
    for (const path of ["/products", "/products/marked-up"]) {
      await page.goto(path);
      await sees(markup);
      expect(await page.locator(parsedMarkup).count()).toBe(0);
      await expectUsable(page);
    }
    expect(await page.locator(".description b").innerText()).toBe("words");

    await guest.reachPaymentAsGuest("marked-up", { ...london, line1: `1 ${markup}` });
    await sees(`1 ${markup}`, section("Shipping address"));
    await sees(markup, section("Your order"));
    await expectUsable(page);
    await guest.pay();
    await sees(confirmed);
    await sees(`1 ${markup}`, section("Summary"));
    expect(await page.locator(parsedMarkup).count()).toBe(0);
  });

  it.skipIf(!go)("shows markup in a review as text, until its author deletes it", async () => {
    const { page, field, fill, press, section, sees, signIn } = await stage.visit();
    await signIn(await stage.store.customer());
    await page.goto("/products/camp-kettle");
    await press("Write a review");
    await field("Rating").selectOption("4");
    await fill({
      Headline: `A ${markup}`,
      "What you think of it": `B ${markup}`,
      "Name to show": `C ${markup}`,
    });
    await expectUsable(page);
    await press("Publish review");
    const review = section("Reviews").getByRole("listitem");
    for (const part of ["A", "B", "C"]) {
      await sees(`${part} ${markup}`, review);
    }
    expect(await review.getByRole("img", { name: "4 out of 5" }).count()).toBe(1);
    expect(await page.locator(parsedMarkup).count()).toBe(0);
    await expectUsable(page);
    await press("Edit your review");
    await press("Delete review");
    await sees("Nobody has reviewed this yet.");
  });

  it("shows a picture from another site, and a stand-in for one that is gone", async () => {
    const { page, press } = await stage.visit();
    const images = ["here", "gone"].map((name) => ({
      url: `https://pictures.invalid/${name}.svg`,
      alt: name,
    }));
    const body = '<svg xmlns="http://www.w3.org/2000/svg" width="300" height="100"/>';
    await page.route(images[0].url, (route) =>
      route.fulfill({ contentType: "image/svg+xml", body }),
    );
    await page.route(images[1].url, (route) => route.fulfill({ status: 404 }));
    await createProduct({ handle: "imported", title: "Imported", images });
    await page.goto("/products/imported");
    await expect
      .poll(() => page.getByAltText("here").evaluate((image) => image.naturalWidth))
      .toBe(300);
    await press("Picture 2 of 2");
    await page.locator(".gallery > span.picture").waitFor();
    expect(await page.getByAltText("gone").count()).toBe(0);
  });
}
