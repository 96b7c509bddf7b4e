import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { commerce } from "#test/commerce";
import { buildTimeoutMs, go } from "#test/go";
import { projectRoot, watch } from "#test/launcher";
import { type Shop, startShop } from "#test/shop";
import { domains } from "../../subgraphs/registry.js";
import { bufCurl, curl, installGrpcurl } from "./tools.js";

const catalogService = "stoa.catalog.v1.CatalogService";
const names = domains.filter(({ backend }) => !backend).map(({ name }) => name);

let shop: Shop;
let store: ReturnType<typeof commerce>;
let item: { id: string; title: string };
let listProducts: string;

const titlesIn = (reply: string) => JSON.parse(reply).products.map(({ title }) => title);

beforeAll(async () => {
  shop = await startShop();
  store = commerce(shop);
  await store.openForBusiness();
  item = await store.variant();
  listProducts = `${shop.urlOf("catalog", "rpc")}/${catalogService}/ListProducts`;
});

afterAll(() => shop?.dispose());

describe("curl", () => {
  const json = ["-H", "content-type: application/json"];
  const get = ["-G", "-d", "encoding=json", "--data-urlencode", "message={}"];

  test.each(["--http1.1", "--http2-prior-knowledge"])("posts JSON with %s", async (version) => {
    expect(titlesIn(await curl(version, ...json, "-d", "{}", listProducts))).toEqual([item.title]);
  });

  test("reads by GET, and cannot write by it", async () => {
    expect(titlesIn(await curl(...get, listProducts))).toEqual([item.title]);
    for (const write of ["DeleteProduct", "SetProductPublished"]) {
      await expect(curl(...get, listProducts.replace("ListProducts", write))).rejects.toThrow(
        "405",
      );
    }
  });

  test.each(names)("finds %s healthy", async (name) => {
    const url = shop.urlOf(name, "rpc");
    const reply = await curl(...json, "-d", "{}", `${url}/grpc.health.v1.Health/Check`);
    expect(JSON.parse(reply)).toEqual({ status: "SERVING" });
    expect(JSON.parse(await curl(`${url}/health`))).toEqual({ status: "up" });
  });

  test("follows an order, by the command in the manual", async () => {
    const manual = readFileSync(join(projectRoot, "docs", "rpc-and-events.md"), "utf8");
    const [command] = /^body=[^`]+WatchOrder$/m.exec(manual);
    const order = await store.buy([[item, 1]]);
    const env = { ORDER: order.id, TOKEN: order.orderToken, no_proxy: "127.0.0.1" };
    const script = command.replace("http://127.0.0.1:4021", shop.urlOf("orders", "rpc"));
    const follower = watch("sh", ["-c", script], { env, detached: true });
    try {
      await expect.poll(follower.output).toContain('"status":"ORDER_STATUS_CONFIRMED"');
      await store.cancel(order.id);
      await expect.poll(follower.output).toContain('"status":"ORDER_STATUS_CANCELLED"');
    } finally {
      process.kill(-follower.process.pid);
    }
  });
});

describe("buf curl, by reflection", () => {
  test.each([
    ["connect", "grpc-v1"],
    ["grpc", "grpc-v1"],
    ["grpc", "grpc-v1alpha"],
    ["grpcweb", "grpc-v1"],
  ])("calls over %s with %s", async (protocol, reflection) => {
    const flags = ["--protocol", protocol, "--reflect-protocol", reflection];
    const reply = await bufCurl("--http2-prior-knowledge", ...flags, listProducts);
    expect(titlesIn(reply)).toEqual([item.title]);
  });
});

describe.skipIf(!go)("grpcurl, by reflection", () => {
  let grpcurl: Awaited<ReturnType<typeof installGrpcurl>>;
  const hostOf = (name: string) => new URL(shop.urlOf(name, "rpc")).host;

  beforeAll(async () => {
    grpcurl = await installGrpcurl();
  }, buildTimeoutMs);

  test.each(names)("describes %s", async (name) => {
    const description = await grpcurl("-plaintext", hostOf(name), "describe");
    expect(description).toMatch(new RegExp(`^stoa\\.${name}\\.v1\\.\\w+ is a service`, "m"));
    expect(description).toContain("grpc.health.v1.Health is a service");
    expect(description).toContain("NO_SIDE_EFFECTS");
  });

  test("calls, and shows a refusal's details", async () => {
    const call = (body: string) =>
      grpcurl("-plaintext", "-d", body, hostOf("catalog"), `${catalogService}/ListProducts`);
    expect(titlesIn(await call("{}"))).toEqual([item.title]);
    await expect(call('{"first": -1}')).rejects.toThrow(/InvalidArgument.*VIOLATION_CODE_INVALID/s);
  });

  test("describes a method, and is told of a symbol that is not there", async () => {
    const describeSymbol = (name: string) =>
      grpcurl("-plaintext", hostOf("catalog"), "describe", `${catalogService}.${name}`);
    expect(await describeSymbol("GetProduct")).toContain("is a method");
    await expect(describeSymbol("Absent")).rejects.toThrow("not found");
  });
});
