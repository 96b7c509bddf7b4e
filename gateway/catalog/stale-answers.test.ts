import { expect, it } from "vitest";
import { newCall } from "#platform/rpc/call";
import { gatewaySettings } from "../settings.js";
import { withStaleAnswers } from "./stale-answers.js";

const answer = { data: { products: [] } };
const databaseDown = { errors: [{ message: "Down.", extensions: { code: "UNAVAILABLE" } }] };

async function answeredOnce(mostSeconds: number) {
  const results = [answer];
  const catalog = { execute: async () => results.pop() ?? databaseDown };
  const graph = withStaleAnswers(catalog, mostSeconds);
  const ask = (call = { staleness: {} }) => graph.execute({ query: "{ products }" }, newCall(call));
  await ask();
  return ask;
}

it("is off by default", () => {
  expect(gatewaySettings.parse({}).STOA_CATALOG_STALE_SECONDS).toBe(0);
});

it("stands in while catalog's database is down, but only where it can be marked", async () => {
  const ask = await answeredOnce(3600);
  expect(await ask()).toEqual(answer);
  expect(await ask({})).toEqual(databaseDown);
});

it("forgets an answer that is too old", async () => {
  await expect.poll(await answeredOnce(1)).toEqual(databaseDown);
});
