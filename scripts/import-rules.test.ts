import { expect, it } from "vitest";
import { brokenImportRule, importsOf } from "./import-rules.js";

it.each([
  ["subgraphs/orders/service/saga.ts", "../../carts/service/store.js", /never another domain/],
  ["subgraphs/orders/index.ts", "../../gateway/index.js", /never another domain/],
  ["subgraphs/orders/graph/resolvers.ts", "../service/store.js", /Connect client/],
  ["platform/rpc/client.ts", "#proto/orders/v1/orders_pb", /names no domain/],
  ["platform/rpc/client.ts", "../../subgraphs/registry.js", /names no domain/],
  ["bff-web/index.ts", "#proto/orders/v1/orders_pb", /only the gateway/],
  ["bff-web/index.ts", "../bff-mobile/index.js", /only the gateway/],
  ["storefront/shop/main.tsx", "#platform/money/money", /nothing with the server/],
  ["storefront/shop/main.tsx", "../../bff-web/models.js", /nothing with the server/],
  ["storefront/shop/main.tsx", "../console/main.js", /share only/],
])("refuses %s importing %s", (file, specifier, rule) => {
  expect(brokenImportRule(file, specifier)).toMatch(rule);
});

it.each([
  ["subgraphs/orders/service/saga.ts", "#proto/carts/v1/carts_pb"],
  ["subgraphs/orders/service/saga.test.ts", "#test/shop"],
  ["platform/rpc/refusal.ts", "#proto/common/v1/violation_pb"],
  ["bff-web/index.ts", "#platform/graphql/graph"],
  ["bff-web/index.ts", "graphql"],
  ["storefront/console/main.tsx", "../design/button.js"],
])("lets %s import %s", (file, specifier) => {
  expect(brokenImportRule(file, specifier)).toBeUndefined();
});

it("finds static, bare, dynamic and re-exported imports", () => {
  const source = `import { a } from "one"; import "two"; await import("three"); export * from "four"`;
  expect(importsOf(source)).toEqual(["one", "two", "three", "four"]);
});
