import { text } from "node:stream/consumers";
import type { Page } from "playwright-core";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { describeInBrowser, expectUsable } from "#test/browser";
import { type Commerce, commerce } from "#test/commerce";
import { staffAccount } from "#test/console";
import { type Shop, startShop } from "#test/shop";
import { makeDeadLetter } from "../console/dead-letter.js";

const header = "Handle,Title,Variant Price,Variant Barcode";

describeInBrowser("the console's Import and System pages", (openPage) => {
  let shop: Shop;
  let store: Commerce;

  beforeAll(async () => {
    const selling = ["catalog", "inventory", "carts", "pricing", "orders", "shipping"];
    shop = await startShop({
      components: [...selling, "loyalty", "bff-mobile"],
      apart: ["customers", "payments", "bff-web"],
      environment: {
        STOA_SKIP: "notifications,reviews,recommendations",
        STOA_STUCK_AFTER_SECONDS: "0",
        STOA_LOG_LEVEL: "silent",
      },
    });
    store = commerce(shop);
    await store.openForBusiness();
  });
  afterAll(() => shop?.dispose());

  async function visit(path: string, role: string): Promise<Page> {
    const page = await openPage({ baseURL: new URL(shop.urlOf("bff-web")).origin });
    const { email, password } = await staffAccount(shop, role);
    await page.request.post("/console/session", { data: { email, password } });
    await page.goto(`/console${path}`);
    return page;
  }

  async function stopUntilTheEnd(name: string) {
    await shop.stop(name);
    onTestFinished(() => shop.stop(name).then(() => shop.start(name)));
  }

  const button = (page: Page, name: string | RegExp) => page.getByRole("button", { name });
  const region = (page: Page, name: string) => page.getByRole("region", { name });
  const partText = (page: Page, name: string) =>
    region(page, "Architecture").getByRole("listitem", { name, exact: true }).textContent();
  const lampTitle = async () => (await shop.field('{ product(handle: "lamp") { title } }'))?.title;

  it("reports a bad row, imports the corrected file, and exports it", async () => {
    const page = await visit("/import", "CATALOG");
    await button(page, /^Import$/).click();
    await page.getByText("Choose a file first.").waitFor();

    const buffer = Buffer.from(`${header}\nlamp,Lamp,12.00,1\nrug,Rug,<i>free</i>,2\n`);
    const choosing = page.waitForEvent("filechooser");
    await page.getByLabel("Drop a file here").press("Space");
    await (await choosing).setFiles({ name: "bad.csv", mimeType: "text/csv", buffer });
    await button(page, /^Import$/).click();
    await page.getByText("The file has 1 error. Nothing was imported.").waitFor();
    expect(await page.locator("tbody tr > *").allTextContents()).toEqual([
      "Row\u00a03",
      "Variant Price",
      "<i>free</i>",
      "This is not a number.",
    ]);
    expect(await lampTitle()).toBeUndefined();
    await expectUsable(page);

    const dataTransfer = await page.evaluateHandle((contents) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([contents], "good.csv"));
      return transfer;
    }, `${header}\nlamp,Lamp,12.00,1\nrug,Rug,"1,234",2\n`);
    await page.getByText("bad.csv").dispatchEvent("drop", { dataTransfer });
    await page.getByText("How to read the file").click();
    await page.getByLabel("Decimal mark").selectOption("point");
    await page.getByLabel("Currency").press("Enter");
    await page.getByText("Would import 2 products with 2 variants.").waitFor();
    expect(await lampTitle()).toBeUndefined();
    await button(page, /^Import$/).click();
    await page.getByText("Imported 2 products with 2 variants.").waitFor();
    expect(await region(page, "Warnings").textContent()).toContain("Variant Barcode");
    expect(await lampTitle()).toBe("Lamp");
    await expectUsable(page);

    const downloading = page.waitForEvent("download");
    await button(page, "Export the catalogue").click();
    expect(await text(await (await downloading).createReadStream())).toMatch(/^rug,.*1234\.00/m);
  });

  it("shows how far an import has got", async () => {
    const page = await visit("/import", "CATALOG");
    const rows = Array.from({ length: 150 }, (_, index) => `item-${index},Item,1.00,`);
    const buffer = Buffer.from([header, ...rows].join("\n"));
    await page
      .getByLabel("Drop a file here")
      .setInputFiles({ name: "a.csv", mimeType: "", buffer });
    // The second batch waits for as long as the gate is shut.
    await shop.sql(
      "catalog",
      `create table gate ();
       insert into gate default values;
       create function wait_at_gate() returns trigger language plpgsql as $$
         begin while exists (select from gate) loop perform pg_sleep(0.05); end loop; return new; end $$;
       create trigger wait_at_gate before insert on products
         for each row when (new.handle = 'item-149') execute function wait_at_gate()`,
    );
    await button(page, /^Import$/).click();
    const bar = page.getByRole("progressbar", { name: "Writing" });
    await expect.poll(async () => Number(await bar.getAttribute("value"))).toBeGreaterThan(99);
    await shop.sql("catalog", "delete from gate");
    await page.getByText("Imported 150 products").waitFor();
  });

  it("offers each page only to its role", async () => {
    const page = await visit("/system", "VIEWER");
    await page.getByText("Your role does not include this page").waitFor();
    expect(await page.getByRole("link", { name: /^(Import|System)$/ }).count()).toBe(0);
  });

  it("shows a stopped domain as down, and back again", async () => {
    const page = await visit("/system", "ADMIN");
    await page.getByText("Nothing is down.").waitFor();
    await expectUsable(page);
    await stopUntilTheEnd("customers");
    await expect.poll(() => partText(page, "customers")).toContain("Down");
    await page.reload();
    await page.getByText("The shop can still sell.").waitFor();
    await shop.start("customers");
    await expect.poll(() => partText(page, "customers")).toBe("customersUp");
  });

  it("replays a dead letter, and retries a stuck saga", async () => {
    const { isHandled } = await makeDeadLetter(shop, "refused");
    const { order } = await store.checkout(await store.cart([[await store.variant(), 1]]), {
      pay: "challenge",
    });
    await store.until(order.id, ({ status }) => status === "AWAITING_PAYMENT");
    await stopUntilTheEnd("payments");
    await store.cancel(order.id);

    const page = await visit("/system", "ADMIN");
    const [letters, sagas] = [region(page, "Dead letters"), region(page, "Stuck sagas")];
    await page.getByText("The shop cannot sell.").waitFor();
    await letters.getByText("Not <b>this</b> one.").waitFor();
    await sagas.getByText("reversePayment").waitFor();
    await button(page, "Show all breakers").click();
    await expectUsable(page);

    await button(page, "Replay refused to loyalty-award-points").press("Enter");
    await page.getByRole("dialog").getByRole("button", { name: "Replay" }).press("Enter");
    await letters.getByText("No consumer has given up on an event.").waitFor();
    await expect.poll(isHandled).toBe(true);

    await button(page, /^Retry order/).click();
    await page.getByRole("dialog").getByRole("button", { name: "Retry" }).click();
    await page.getByText("Order tried again").waitFor();
    await shop.start("payments");
    await sagas.getByText("No order has a step that keeps failing.").waitFor();
  });

  it("claims to know nothing while the gateway is away", async () => {
    const page = await visit("/system", "ADMIN");
    await shop.stopNats();
    await page.getByText("Without NATS, dead letters cannot be shown just now.").waitFor();
    await shop.stop("together");
    await expect.poll(() => partText(page, "gateway")).toBe("gatewayUnknown");
    await expectUsable(page);
    await page.reload();
    await page.getByText("The system cannot be shown just now").waitFor();
  });
});
