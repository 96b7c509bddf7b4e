import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { expectUsable, phone } from "#test/browser";
import { hasFocus, type Stage } from "./shopper.js";

export function browsing(stage: Stage) {
  it("opens with under 200 KB of gzipped script, and asks only the web BFF", async () => {
    const { page, sees } = await stage.visit();
    const responses = [];
    page.on("response", (response) => responses.push(response));
    await page.goto("/");
    await sees("Enamel Mug");
    const scripts = responses.filter((response) => response.request().resourceType() === "script");
    const bodies = await Promise.all(scripts.map((script) => script.body()));
    const bytes = bodies.reduce((total, body) => total + gzipSync(body).length, 0);
    console.log(`The first page has ${bytes} bytes of gzipped script.`);
    expect(bytes).toBeGreaterThan(0);
    expect(bytes).toBeLessThan(200_000);
    const origins = responses.map((response) => new URL(response.url()).origin);
    expect([...new Set(origins)]).toEqual([stage.webUrl]);
    await expectUsable(page);
  });

  it("gives each demo product and colour a picture of its own, which any client can fetch", async () => {
    const { nodes } = await stage.shop.field(
      "{ products(first: 250) { nodes { images { url } } } }",
    );
    expect(nodes.filter(({ images }) => images.length === 0)).toEqual([]);
    const urls = nodes.flatMap(({ images }) => images.map(({ url }) => url));
    const answers = await Promise.all(urls.map((url) => fetch(url)));
    expect([...new Set(answers.map(({ headers }) => headers.get("content-type")))]).toEqual([
      "image/svg+xml",
    ]);
    expect(new Set(await Promise.all(answers.map((answer) => answer.text()))).size).toBe(
      urls.length,
    );
  });

  it("keeps a search, its facets and its order in the address", async () => {
    const { page, field, press, section, sees } = await stage.visit({ viewport: phone });
    const titles = () => section("Products").getByRole("link").allInnerTexts();
    await page.goto("/");
    await field("Search products").fill("wool");
    await press("Search");
    await sees("Wool Blanket");
    await press("Filters");
    await page.getByRole("checkbox", { name: "Heather Gate" }).check();
    await field("Sort by").selectOption("cheapest");
    const clothes = ["Hiking Socks", "Ribbed Beanie", "Felted Mittens", "Merino Base Layer"];
    await expect.poll(titles).toEqual(clothes);
    await expectUsable(page);
    await page.reload();
    await expect.poll(titles).toEqual(clothes);
    await press("Clear filters");
    await expect.poll(titles).toContain("Wool Blanket");
    await page.goBack();
    await expect.poll(titles).toEqual(clothes);
  });

  it("turns pages, and names and focuses each page that it goes to", async () => {
    const { page, link, press, sees } = await stage.visit();
    await page.goto("/products");
    await press("Next page");
    await link("Knot Guide").click();
    await sees("Twelve knots");
    await expect.poll(() => page.title()).toBe("Knot Guide · Stoa");
    expect(await hasFocus(page.getByRole("main"))).toBe(true);
    expect(await page.evaluate(() => scrollY)).toBe(0);
  });

  it("shows the price, picture and stock of the options that are chosen", async () => {
    const { page, field, button, sees } = await stage.visit();
    await page.goto("/products/storm-lantern");
    await sees("$46.00");
    await field("Black").check();
    await page.reload();
    await sees("$36.00");
    expect(await page.getByAltText("Storm Lantern in Black").getAttribute("src")).toBe(
      "/demo/storm-lantern-black.svg",
    );
    await expectUsable(page);
    await page.goto("/products/felted-mittens");
    await sees("Sold out");
    expect(await button("Add to cart").isDisabled()).toBe(true);
  });

  it.each([
    ["/no/such/page", "Page not found"],
    ["/products/no-such-product", "Product not found"],
    ["/collections/no-such-collection", "Collection not found"],
    ["/orders/no-such-order", "Order not found"],
    ["/products?q=100%2525zzzz", "Results for “100%25zzzz”"],
    ["/products?price=cheap&sort=best", "30 products"],
    ["/products?after=stale", "That did not load"],
    ["/checkout", "Your cart is empty"],
  ])("answers %s with “%s”", async (path, text) => {
    const { page, sees } = await stage.visit();
    await page.goto(path);
    await sees(text);
    await expectUsable(page);
  });
}
