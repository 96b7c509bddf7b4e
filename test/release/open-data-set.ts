import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, inject, onTestFinished } from "vitest";
import { buildTimeoutMs, go } from "#test/go";
import { type GraphqlClient, graphqlClient, userErrors } from "#test/graphql";
import { dropDatabases } from "#test/infrastructure";
import { launchShop, runStoa } from "#test/launcher";
import { skipsPython } from "#test/python";
import { domains } from "../../subgraphs/registry.js";
import type { Answers, DataSet } from "./data-set.js";

const backends = [go ? "reviews" : [], skipsPython ? [] : "recommendations"].flat();

/** Restores a data set, starts the shop on it, and finds everything as it was recorded. */
export async function expectToOpenWhole({ backup, answers }: DataSet): Promise<void> {
  const shop = await launchShop({ ...(await restoreToTestServer(backup)), backends });
  onTestFinished(async () => void (await shop.stop()));
  await untilUp(shop, backends);
  const gateway = graphqlClient(`http://127.0.0.1:${shop.port}/graphql`);
  const { staffToken } = shop;
  for (const { id, endings } of answers.unfinished) {
    const order = () =>
      gateway.field("query ($id: ID!) { order(id: $id) { status } }", { id }, staffToken);
    await expect.poll(async () => (await order()).status).toBeOneOf(endings);
  }
  // It passes only once sagas and replicas have settled, so the answers below are final.
  const { code, stdout } = await shop.stoa("verify", "--wait", "60s");
  expect(code, stdout).toBe(0);

  const tokens = { staff: staffToken, customer: await signIn(gateway, answers.customer) };
  for (const { name, asker, needs, query, data } of answers.questions) {
    if (!needs || backends.includes(needs)) {
      const ask = () => gateway.graphql(query, {}, tokens[asker]);
      await expect.poll(ask, { message: name }).toEqual({ data });
    }
  }
  const exchange = `mutation ($secret: String!) {
    exchangeApiKey(secret: $secret) { ${userErrors} }
  }`;
  await gateway.mutate(exchange, { secret: answers.apiKey });
}

export async function restoreToTestServer(backup: string) {
  const dataDir = mkdtempSync(join(tmpdir(), "stoa-test-"));
  const prefix = `test_${randomBytes(6).toString("hex")}`;
  const names = domains.map(({ name }) => name);
  onTestFinished(async () => {
    rmSync(dataDir, { recursive: true });
    await dropDatabases(prefix, names);
  });
  const environment = {
    STOA_DATABASE_URL: inject("postgresAdminUrl"),
    STOA_DATABASE_PREFIX: prefix,
  };
  const restored = await runStoa(["restore", backup, "--data", dataDir], environment);
  expect(restored).toMatchObject({ code: 0, stderr: "" });
  return { dataDir, environment };
}

export async function untilUp(shop: Awaited<ReturnType<typeof launchShop>>, names: string[]) {
  for (const name of names) {
    const state = async () => (await shop.component(name)).state;
    await expect.poll(state, { timeout: buildTimeoutMs, interval: 250 }).toBe("up");
  }
}

export async function signIn({ mutate }: GraphqlClient, input: Answers["customer"]) {
  const query = `mutation ($input: SignInInput!) {
    signIn(input: $input) { accessToken ${userErrors} }
  }`;
  return (await mutate(query, { input })).accessToken;
}
