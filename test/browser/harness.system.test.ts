import { once } from "node:events";
import { createServer } from "node:http";
import { afterAll, beforeAll, expect, it } from "vitest";
import { describeInBrowser, horizontalOverflow, phone, seriousFindings } from "#test/browser";

const pages = {
  "/inline": "<script>document.title = 'ran'</script>",
  "/throws": '<script src="/throws.js"></script>',
  "/throws.js": "throw new Error('broken')",
  "/outside": '<img alt="" src="https://pictures.invalid/a.png">',
  "/unusable": '<button></button><canvas width="500"></canvas>',
};

describeInBrowser("the browser harness", (openPage) => {
  const server = createServer((request, response) => {
    response.setHeader(
      "content-type",
      request.url.endsWith(".js") ? "text/javascript" : "text/html",
    );
    response.setHeader("content-security-policy", "script-src 'self'");
    response.end(pages[request.url]);
  });
  beforeAll(() => once(server.listen(0, "127.0.0.1"), "listening"));
  afterAll(() => void server.close());

  async function visit(path: string) {
    const page = await openPage({ viewport: phone });
    await page.goto(`http://127.0.0.1:${server.address().port}${path}`);
    return page;
  }

  it("sees a button without a name, and a page that is too wide", async () => {
    const page = await visit("/unusable");
    expect(await seriousFindings(page)).toContain("button-name: <button></button>");
    expect(await horizontalOverflow(page)).toBeGreaterThan(0);
  });

  it.fails.each(["/inline", "/throws", "/outside"])("fails a test that opens %s", async (path) => {
    const page = await visit(path);
    expect(await page.title()).toBe("");
  });
});
