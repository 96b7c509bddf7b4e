import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished } from "vitest";
import { chromiumPath, noChromium } from "./chromium.js";

export const desktop = { width: 1280, height: 800 };
export const phone = { width: 375, height: 720 };

const axeSource = readFileSync(
  createRequire(import.meta.url).resolve("axe-core/axe.min.js"),
  "utf8",
);

/** Chromium would draw the address bar's menus in two more processes for every test's window. */
const costlyFeatures = [
  "WebUIOmniboxPopup",
  "WebUIOmniboxAimPopup",
  "WebUIOmniboxFullPopup",
  "SpareRendererForSitePerProcess",
];

/** A second list replaces Playwright's, so these repeat what it turns off. */
const unwantedFeatures = [
  "AimEnabled",
  "AvoidCorsURLLoaderRestartOnRedirect",
  "AvoidUnnecessaryBeforeUnloadCheckSync",
  "DestroyProfileOnBrowserClose",
  "HttpsFirstBalancedModeAutoEnable",
  "HttpsUpgrades",
  "LensOverlay",
  "MediaRouter",
  "NetworkTimeServiceQuerying",
  "OptimizationHints",
  "PaintHolding",
  "PreconnectToSearch",
  "ThirdPartyStoragePartitioning",
];

/** A page with cookies of its own, until the test ends. Give it a `baseURL`. */
export type OpenPage = (options?: BrowserContextOptions) => Promise<Page>;

/** A suite with one Chromium. Without a browser it is skipped, or fails if CI is set. */
export function describeInBrowser(name: string, suite: (openPage: OpenPage) => void): void {
  describe.skipIf(!chromiumPath && !process.env.CI)(name, { timeout: 300_000 }, () => {
    let browser: Browser;
    beforeAll(async () => {
      browser = await launchChromium();
    });
    afterAll(() => browser?.close());
    suite((options) => openWatchedPage(browser, options));
  });
}

/** Playwright itself turns off background networking, component updates and sync. */
export function launchChromium(): Promise<Browser> {
  if (!chromiumPath) {
    throw new Error(noChromium);
  }
  const resolveOnlyLoopback = "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost";
  return chromium.launch({
    executablePath: chromiumPath,
    args: [
      `--disable-features=${[...costlyFeatures, ...unwantedFeatures]}`,
      "--disable-gpu",
      "--disable-quic",
      "--no-proxy-server",
      `--host-resolver-rules=${resolveOnlyLoopback}`,
    ],
  });
}

/**
 * The test fails on a CSP violation, an uncaught error or a request that would leave loopback.
 * A stand-in that the test serves with `page.route` comes first, and does not count.
 */
async function openWatchedPage(browser: Browser, options: BrowserContextOptions = {}) {
  const context = await browser.newContext({
    viewport: desktop,
    locale: "en-US",
    timezoneId: "UTC",
    reducedMotion: "reduce",
    ...options,
  });
  context.setDefaultTimeout(60_000);
  const faults: string[] = [];
  context.on("weberror", (error) => faults.push(`Uncaught: ${error.error().stack}`));
  await context.exposeFunction("reportViolation", (text: string) => faults.push(`CSP: ${text}`));
  await context.addInitScript(() =>
    addEventListener("securitypolicyviolation", (event) =>
      window.reportViolation(`${event.violatedDirective} refused ${event.blockedURI}`),
    ),
  );
  await context.route(
    ({ hostname }) => hostname !== "127.0.0.1" && hostname !== "localhost",
    (route) => {
      faults.push(`Left loopback: ${route.request().url()}`);
      return route.abort();
    },
  );
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  return context.newPage();
}

/** What axe finds serious or critical on the page as it is now. */
export async function seriousFindings(page: Page): Promise<string[]> {
  if (!(await page.evaluate(() => "axe" in window))) {
    // The policy would refuse a script tag, but does not govern the debugger.
    await page.evaluate(`${axeSource}; undefined`);
  }
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

/** By how many pixels the page is wider than its window. */
export function horizontalOverflow(page: Page): Promise<number> {
  return page.evaluate(() => {
    const { scrollWidth, clientWidth } = document.documentElement;
    return scrollWidth - clientWidth;
  });
}

/** Checks the page as it is now, at both widths: no serious axe finding, and no overflow. */
export async function expectUsable(page: Page): Promise<void> {
  const before = page.viewportSize();
  for (const size of [desktop, phone]) {
    await page.setViewportSize(size);
    const where = `${page.url()} at ${size.width} px`;
    expect(await seriousFindings(page), where).toEqual([]);
    expect(await horizontalOverflow(page), where).toBe(0);
  }
  await page.setViewportSize(before);
}
