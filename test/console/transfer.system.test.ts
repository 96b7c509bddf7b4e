import { once } from "node:events";
import { request } from "node:http";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { type ConsoleTab, consoleTab, signedInTab } from "#test/console";
import { type Shop, startShop } from "#test/shop";

const largestBytes = 200_000;
const header = "Handle,Title,Variant Price";
const fileType = { "content-type": "application/octet-stream" };
let shop: Shop;
let tab: ConsoleTab;

beforeAll(async () => {
  shop = await startShop({
    components: ["customers", "catalog"],
    apart: ["bff-web", "inventory"],
    environment: { STOA_MAX_UPLOAD_BYTES: String(largestBytes) },
  });
  tab = await signedInTab(shop, "CATALOG");
});
afterAll(() => shop?.dispose());

async function upload(body, { search = "", from = tab, headers = fileType } = {}) {
  const response = await from.request(`catalog/import${search}`, {
    method: "POST",
    headers,
    body,
    duplex: "half",
  });
  const lines = (await response.text()).trim().split("\n").map(JSON.parse);
  return { status: response.status, lines, ...lines.at(-1) };
}

const productOf = (handle: string) =>
  shop.field("query ($handle: String) { product(handle: $handle) { title } }", { handle });

const rowsOf = (count: number, prefix: string) =>
  Array.from({ length: count }, (_, index) => `${prefix}-${index},Item ${index},1.00`);

/** Sends the start of a file, and leaves the rest to the test. */
function beginUpload(start: string) {
  const sending = request(new URL("/console/catalog/import", shop.urlOf("bff-web")), {
    method: "POST",
    headers: { ...fileType, cookie: tab.cookie },
  });
  sending.on("error", () => {});
  sending.write(start);
  onTestFinished(() => void sending.destroy());
  return sending;
}

const statusOfDryRun = async () =>
  (await upload(`${header}\nprobe,Probe,1`, { search: "?dryRun=true" })).status;

it("imports a file, with progress and a report, and exports it again", async () => {
  const { lines, report } = await upload([header, ...rowsOf(150, "item")].join("\n"));
  expect(report).toMatchObject({ products: 150, created: 150, readAs: "Shopify, UTF-8 text" });
  expect(lines[0]).toEqual({ progress: { stage: "checking", rows: 0, total: 150 } });
  expect(lines.at(-2)).toEqual({ progress: { stage: "writing", rows: 150, total: 150 } });
  const download = await tab.request("catalog/export");
  expect(download.headers.get("content-disposition")).toContain("catalogue.csv");
  const again = await upload(await download.text());
  expect(again.report).toMatchObject({ products: 150, created: 0, updated: 0 });
});

it("reads a workbook", async () => {
  const rows = [header.split(","), ["book", "Book", 4.5]];
  const { report } = await upload(await writeWorkbook(rows).toBuffer());
  expect([report.created, await productOf("book")]).toEqual([1, { title: "Book" }]);
});

it("writes nothing of a file with a bad row, and says where that is", async () => {
  const { failure } = await upload(`${header}\ngood,Good,1.00\nbad,Bad,free`);
  expect(failure).toEqual({
    message: "The file has 1 error. Nothing was imported.",
    problems: [
      { row: 3, column: "Variant Price", value: "free", message: "This is not a number." },
    ],
    problemCount: 1,
    hasWritten: false,
  });
  expect(await productOf("good")).toBeNull();
});

it("takes the command's options", async () => {
  const search = "?dryRun=true&decimal=comma&currency=KWD";
  const { report } = await upload(`${header}\ndry,Dry,"1,234"`, { search });
  expect([report.created, await productOf("dry")]).toEqual([1, null]);
});

it.each([
  ["?currency=coins", "currency is not valid"],
  ["?decimal=dot", "decimal is not valid"],
  ["?dryrun=true", "The parameters are dryRun"],
])("refuses %s", async (search, message) => {
  const { status, errors } = await upload(`${header}\nx,X,1`, { search });
  expect([status, errors[0].message]).toEqual([400, expect.stringContaining(message)]);
});

it("is for the catalogue role, from the console's own pages", async () => {
  const file = `${header}\nforeign,Foreign,1`;
  const viewer = await signedInTab(shop, "VIEWER");
  const stranger = consoleTab(shop.urlOf("bff-web"));
  const attempts = [
    await upload(file, { from: stranger }),
    await upload(file, { from: viewer }),
    await upload(file, { headers: { ...fileType, origin: "https://other.example.com" } }),
    await upload(file, { headers: { "content-type": "text/plain" } }),
    await stranger.request("catalog/export"),
    await fetch(new URL("/catalog/import", shop.urlOf("gateway")), { method: "POST", body: file }),
    await fetch(new URL("/catalog/export", shop.urlOf("gateway"))),
  ];
  expect(attempts.map(({ status }) => status)).toEqual([401, 403, 403, 415, 401, 401, 401]);
  expect(await productOf("foreign")).toBeNull();
});

it.each([
  ["its length given", (bytes) => bytes],
  ["its length unknown", (bytes) => new Blob([bytes]).stream()],
])("refuses a file that is too large, with %s", async (_name, asBody) => {
  const { status, errors } = await upload(asBody(Buffer.alloc(100 * largestBytes, "a")));
  expect([status, errors[0].extensions.limit]).toEqual([413, "STOA_MAX_UPLOAD_BYTES"]);
});

it("runs one import at a time, and takes nothing of an upload that breaks off", async () => {
  const both = [1, 2].map(() => beginUpload(`${header}\nhalf,Half,1.00\n`));
  const [refused] = await Promise.any(both.map((sending) => once(sending, "response")));
  expect(refused.statusCode).toBe(409);
  for (const sending of both) {
    sending.destroy();
  }
  await expect.poll(statusOfDryRun).toBe(200);
  expect(await productOf("half")).toBeNull();
});

it("finishes writing when the browser has gone", async () => {
  const sending = beginUpload([header, ...rowsOf(400, "left")].join("\n")).end();
  const [response] = await once(sending, "response");
  for await (const chunk of response) {
    if (String(chunk).includes("writing")) {
      break;
    }
  }
  await expect.poll(() => productOf("left-399")).toEqual({ title: "Item 399" });
  await expect.poll(statusOfDryRun).toBe(200);
});

it("says what is down, and breaks off an export that cannot be whole", async () => {
  await upload(`${header}\nkept,Kept,1`);
  await shop.stop("inventory");
  const { failure } = await upload(`${header},Variant Inventory Qty\nkept,Kept,1,5`);
  expect(failure.message).toBe("inventory is unavailable. Nothing was imported.");
  await expect(tab.request("catalog/export").then((response) => response.text())).rejects.toThrow();
});
