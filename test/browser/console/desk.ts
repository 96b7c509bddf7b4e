import type { Cookie, Locator, Page } from "playwright-core";
import { afterAll, beforeAll, expect } from "vitest";
import type { OpenPage } from "#test/browser";
import { commerce, password } from "#test/commerce";
import { staffAccount } from "#test/console";
import { buildTimeoutMs, go } from "#test/go";
import { startShop } from "#test/shop";

export type Desk = Awaited<ReturnType<typeof open>>;

/** One shop for all the console's suites. It is filled in before the first test. */
export function useDesk(openPage: OpenPage): Desk {
  const desk = {} as Desk;
  beforeAll(async () => {
    Object.assign(desk, await open(openPage));
    await desk.openForBusiness();
  }, buildTimeoutMs);
  afterAll(() => desk.dispose?.());
  return desk;
}

async function open(openPage: OpenPage) {
  const shop = await startShop({
    environment: { STOA_STUCK_AFTER_SECONDS: "0" },
    apart: ["shipping", "bff-web", ...(go ? ["reviews"] : [])],
  });
  const baseURL = new URL(shop.urlOf("bff-web")).origin;
  const admin = await staffAccount(shop, "ADMIN");
  const visitor = () => openPage({ baseURL });
  // A password is slow to check by design, so each account signs in once.
  const cookies = new Map<string, Cookie[]>();

  /** A browser that is signed in, at a page of the console. */
  async function visit(path: string, { email } = admin): Promise<Page> {
    const page = await visitor();
    if (cookies.has(email)) {
      await page.context().addCookies(cookies.get(email));
    } else {
      await page.request.post("/console/session", { data: { email, password } });
      cookies.set(email, await page.context().cookies());
    }
    await page.goto(`/console${path}`);
    return page;
  }

  async function without(component: string, work: () => Promise<void>): Promise<void> {
    await shop.stop(component);
    await work().finally(() => shop.start(component));
  }

  return { ...shop, ...commerce(shop), admin, visitor, visit, without };
}

export function press(within: Page | Locator, name: string | RegExp): Promise<void> {
  return within.getByRole("button", { name, exact: true }).click();
}

/** Presses a button, and gives the dialog that it opens. */
export async function openDialog(within: Page | Locator, name: string | RegExp): Promise<Locator> {
  await press(within, name);
  return pageOf(within).getByRole("dialog");
}

/** Submits a dialog, and waits for it to close, as it does once the change is made. */
export async function finish(dialog: Locator, name: string): Promise<void> {
  await press(dialog, name);
  await dialog.waitFor({ state: "detached" });
}

export async function fill(within: Page | Locator, values: Record<string, string>): Promise<void> {
  for (const [label, value] of Object.entries(values)) {
    await within.getByLabel(label, { exact: true }).first().fill(value);
  }
}

export function expectText(locator: Locator, text: string): Promise<void> {
  return expect.poll(async () => (await locator.allTextContents()).join()).toContain(text);
}

/** The error that is shown beside a control, and read out with it. */
export function errorAt(within: Page | Locator, label: string): Promise<string> {
  return within
    .getByLabel(label, { exact: true })
    .and(pageOf(within).locator('[aria-invalid="true"]'))
    .evaluate(
      (control) => document.getElementById(control.getAttribute("aria-describedby")).textContent,
    );
}

export function panel(page: Page, name: string): Locator {
  return page.getByRole("region", { name, exact: true });
}

/** Lets the next such mutation reach the shop, and drops its answer. */
export async function loseReplyTo(page: Page, operationName: string): Promise<void> {
  let isLost = false;
  await page.route("**/console/graphql", async (route) => {
    if (isLost || route.request().postDataJSON().operationName !== operationName) {
      return route.fallback();
    }
    isLost = true;
    await route.fetch();
    return route.abort();
  });
}

function pageOf(within: Page | Locator): Page {
  return "page" in within ? within.page() : within;
}
