import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { describe, expect, it } from "vitest";
import { familyOf } from "../../launcher/observe.js";
import { isLoopback, socketAddressesOf } from "../connections.js";
import type { RunningShop } from "../running-shop.js";

export function boundaries(shop: RunningShop) {
  async function curl(domain: string, method: string, body: string, flags: string[] = []) {
    const service = `stoa.${domain}.v1.${domain[0].toUpperCase()}${domain.slice(1)}Service`;
    const url = `${(await shop.component(domain)).rpcUrl}/${service}/${method}`;
    const json = ["--header", "Content-Type: application/json", "--data", body];
    const write = ["--silent", "--noproxy", "*", "--write-out", "\n%{http_code}"];
    const { stdout } = await promisify(execFile)("curl", [...write, ...json, ...flags, url]);
    const [text, status] = stdout.split("\n");
    return { status: Number(status), body: JSON.parse(text) };
  }

  describe("curl", () => {
    it.each([[[]], [["--http2-prior-knowledge"]]])(
      "lists products with flags %j",
      async (flags) => {
        await shop.variant();
        const { body } = await curl("catalog", "ListProducts", "{}", flags);
        expect(body.products[0].title).toMatch(/^Item /);
      },
    );

    it.each([
      ["carts", "CreateCart"],
      ["customers", "ListCustomers"],
      ["inventory", "ListStock"],
      ["loyalty", "BatchGetAccounts"],
      ["notifications", "ListWebhookEndpoints"],
      ["orders", "ListOrders"],
      ["payments", "ListPayments"],
      ["pricing", "ListDiscounts"],
      ["shipping", "ListShippingMethods"],
    ])("reaches %s", async (domain, method) => {
      const asStaff = ["--header", `Authorization: Bearer ${shop.staffToken}`];
      expect((await curl(domain, method, "{}", asStaff)).status).toBe(200);
      expect(await curl(domain, method, '{"misspelt": 1}', asStaff)).toMatchObject({
        status: 400,
        body: { code: "invalid_argument", message: expect.stringContaining("misspelt") },
      });
    });

    it("is refused a saga's step", async () => {
      expect(await curl("payments", "CapturePayment", '{"orderId": "any"}')).toMatchObject({
        status: 401,
        body: { code: "unauthenticated" },
      });
    });
  });

  describe("starting and selling", () => {
    it("dial and look up nothing but loopback", async () => {
      await shop.buy([[await shop.variant(), 1]]);
      expect(shop.dialledHosts()).toContain("127.0.0.1");
      expect(shop.dialledHosts().filter((host) => !isLoopback(host))).toEqual([]);
    });

    it.runIf(process.platform === "linux")("leave no socket off loopback in any process", () => {
      const addresses = socketAddressesOf(familyOf(shop.pid));
      expect(addresses).toContain("127.0.0.1");
      expect(addresses.filter((host) => !isLoopback(host))).toEqual([]);
    });
  });
}
