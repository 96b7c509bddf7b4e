import { expect, it, onTestFinished } from "vitest";
import { readSettings } from "#platform/config/settings";
import { serveHttp } from "#platform/http/server";
import { createLog } from "#platform/telemetry/log";
import { reservePorts } from "#test/ports";
import { webSettings } from "../settings.js";
import { createStorefrontRoute } from "./route.js";

async function serve(environment = {}) {
  const { port, release } = await reservePorts();
  onTestFinished(release);
  const fallback = createStorefrontRoute(readSettings(webSettings, environment));
  const address = { host: "127.0.0.1", port };
  onTestFinished(await serveHttp({ address, routes: {}, fallback, log: createLog("silent") }));
  return (path: string, init?: RequestInit) => fetch(`http://127.0.0.1:${port}${path}`, init);
}

const policyOf = ({ headers }: Response) => headers.get("content-security-policy");

it.each([
  ["/", "shop"],
  ["/products/mug?variant=1", "shop"],
  ["/consoles", "shop"],
  ["/console", "console"],
  ["/console/orders/1", "console"],
])("answers %s with the %s, under a policy that allows nothing inline", async (path, app) => {
  const answer = await (await serve())(path);
  expect(await answer.text()).toContain(`src="/assets/${app}-`);
  expect(answer.headers.get("cache-control")).toBe("no-cache");
  expect(policyOf(answer)).toContain("default-src 'none'; script-src 'self'; style-src 'self';");
  expect(policyOf(answer)).not.toMatch(/unsafe|stripe/);
});

it("lets only the shop load Stripe, and narrows pictures to the origins given", async () => {
  const get = await serve({
    STOA_STRIPE_PUBLISHABLE_KEY: "pk_test_1",
    STOA_WEB_IMAGE_ORIGINS: "https://pictures.example.com/",
  });
  expect(policyOf(await get("/"))).toContain("script-src 'self' https://js.stripe.com");
  expect(policyOf(await get("/"))).toContain("img-src 'self' https://pictures.example.com;");
  expect(policyOf(await get("/console"))).not.toContain("stripe");
});

it("refuses an origin that would add to the policy", () => {
  expect(() =>
    readSettings(webSettings, { STOA_WEB_IMAGE_ORIGINS: "https://a.example;sandbox" }),
  ).toThrow(/STOA_WEB_IMAGE_ORIGINS/);
});

it("sends the same script in each encoding, to be kept for a year", async () => {
  const get = await serve();
  const [script] = /\/assets\/shop-[\w-]+\.js/.exec(await (await get("/")).text());
  const answers = await Promise.all(
    ["gzip, br", "gzip, br;q=0", "identity"].map((accepted) =>
      get(script, { headers: { "accept-encoding": accepted } }),
    ),
  );
  expect(answers.map(({ headers }) => headers.get("content-encoding"))).toEqual([
    "br",
    "gzip",
    null,
  ]);
  expect(new Set(await Promise.all(answers.map((answer) => answer.text()))).size).toBe(1);
  expect(answers[0].headers.get("cache-control")).toBe("public, max-age=31536000, immutable");
});

it.each([
  ["GET", "/assets/gone.js"],
  ["GET", "/assets/..%2F..%2Fcli%2Fmain.js"],
  ["GET", "/robots.txt"],
  ["POST", "/"],
])("has nothing for %s %s", async (method, path) => {
  const answer = await (await serve())(path, { method });
  expect([answer.status, answer.headers.get("cache-control")]).toEqual([404, null]);
});
