import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished } from "vitest";
import { chromiumPath, noChromium } from "./chromium.js";

const desktop = { width: 1280, height: 800 };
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

/** Playwright matches a pattern by itself, but asks a function about every request. */
const beyondLoopback = /^(?!http:\/\/(127\.0\.0\.1|localhost)(:\d+)?\/)/;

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
function launchChromium(): Promise<Browser> {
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
  await context.route(beyondLoopback, (route) => {
    faults.push(`Left loopback: ${route.request().url()}`);
    return route.abort();
  });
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
  return page.evaluate(async () => {
    // A finding has its rule's impact, so the lesser rules need not run.
    const runOnly = window.axe._audit.rules
      .filter(({ enabled, impact }) => enabled && (impact === "serious" || impact === "critical"))
      .filter(({ tags }) => !tags.includes("experimental") && !tags.includes("deprecated"))
      .map(({ id }) => id);
    const options = { runOnly, resultTypes: ["violations"], selectors: false, preload: false };
    const { violations } = await window.axe.run(options);
    return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
  });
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
  // Ending at the width that the page has saves laying it out once more.
  const sizes = page.viewportSize().width === phone.width ? [desktop, phone] : [phone, desktop];
  for (const size of sizes) {
    await page.setViewportSize(size);
    const where = `${page.url()} at ${size.width} px`;
    expect(await seriousFindings(page), where).toEqual([]);
    expect(await horizontalOverflow(page), where).toBe(0);
  }
}
