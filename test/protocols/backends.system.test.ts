import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { protocols } from "#platform/rpc/settings";
import { createLog } from "#platform/telemetry/log";
import { commerce } from "#test/commerce";
import { buildTimeoutMs, go } from "#test/go";
import { graphqlClient, userErrors } from "#test/graphql";
import { projectRoot, runStoa } from "#test/launcher";
import { reservePorts } from "#test/ports";
import { skipsPython } from "#test/python";
import { type Shop, startShop } from "#test/shop";
import { startComponents } from "../../cli/components.js";
import { serveFaultyLoyalty } from "./faulty-loyalty.js";
import { relaySpans } from "./servers.js";

let shop: Shop;
let productId: string;
let receiver: Awaited<ReturnType<typeof reservePorts>>;
let relay: Awaited<ReturnType<typeof relaySpans>>;

beforeAll(async () => {
  receiver = await reservePorts();
  relay = await relaySpans(receiver.port);
  shop = await startShop({
    components: ["catalog", "loyalty", go && "reviews", !skipsPython && "recommendations"].filter(
      Boolean,
    ),
    environment: {
      OTEL_EXPORTER_OTLP_ENDPOINT: relay.url,
      OTEL_BSP_SCHEDULE_DELAY: "100",
    },
  });
  ({ productId } = await commerce(shop).variant());
}, buildTimeoutMs);

afterAll(async () => {
  await shop?.dispose();
  relay?.stop();
  await receiver?.release();
});

function conformance(name: string, url: string, ...flags: string[]) {
  const { STOA_SIGNING_KEY, STOA_NATS_URL } = shop.environment;
  const file = join(projectRoot, "conformance", "descriptions", `${name}.json`);
  return runStoa(["conformance", file, "--url", url, ...flags], {
    STOA_SIGNING_KEY,
    STOA_NATS_URL,
  });
}

describe("stoa conformance", () => {
  test.for([
    { name: "loyalty", language: "TypeScript", isHere: true, summary: "26 passed, 0 failed, 0" },
    { name: "reviews", language: "Go", isHere: go, summary: "26 passed, 0 failed, 0" },
    {
      name: "recommendations",
      language: "Python",
      isHere: !skipsPython,
      summary: "23 passed, 0 failed, 3",
    },
  ])("passes $name, in $language", async ({ name, isHere, summary }, { skip }) => {
    skip(!isHere);
    const flags = ["--set", `product=${productId}`, "--otlp-port", String(receiver.port)];
    const { code, stdout, stderr } = await conformance(name, shop.urlOf(name, "rpc"), ...flags);
    expect(stdout + stderr).toContain(summary);
    expect(code).toBe(0);
  });

  test("fails a faulty service for each of its faults, and for nothing else", async () => {
    const faulty = await serveFaultyLoyalty(shop.environment.STOA_NATS_URL);
    onTestFinished(faulty.stop);
    const flags = ["--otlp-port", String(receiver.port), "--wait", "5"];
    const { code, stdout } = await conformance("loyalty", faulty.url, ...flags);
    expect(stdout.match(/(?<=^ok +)\S.*/gm)).toEqual([
      "grpc: a read is answered",
      "deadline: one that can be met is met",
      "size: a request just under 4 MiB is answered",
      "authentication: a good token is accepted",
      "authorization: the right role is let in",
      "events: versions in order are applied",
    ]);
    expect(stdout).toContain("6 passed, 20 failed, 0 skipped.");
    expect(stdout).toContain("Expected ResourceExhausted, but got a reply.");
    expect(stdout).toContain('"points":"20"');
    expect(code).toBe(1);
  });

  test("says what a description lacks before it calls anything", async () => {
    const { code, stdout, stderr } = await conformance("reviews", shop.urlOf("loyalty", "rpc"));
    expect(stderr).toContain("Give it with --set product=VALUE.");
    expect([code, stdout]).toEqual([1, ""]);
  });
});

describe.skipIf(!go)("a subgraph over the Go service", () => {
  test.each(protocols)("writes, and is refused, over %s", async (protocol) => {
    const { port, release } = await reservePorts();
    const environment = {
      STOA_PORT: String(port),
      STOA_REVIEWS_RPC_URL: shop.urlOf("reviews", "rpc"),
      STOA_REVIEWS_RPC_PROTOCOL: protocol,
    };
    const stop = await startComponents({
      names: ["reviews"],
      environment,
      log: createLog("error"),
    });
    onTestFinished(() => stop().then(release));
    const offset = Number(new URL(shop.urlOf("reviews")).port) - Number(shop.environment.STOA_PORT);
    const { field } = graphqlClient(`http://127.0.0.1:${port + offset}/graphql`);
    const token = await shop.tokenFor("customer", `customer_${protocol}`);
    const mutation = `mutation ($input: ReviewInput!) {
      writeReview(input: $input) { review { rating } ${userErrors} }
    }`;
    const write = (rating: number) => field(mutation, { input: { productId, rating } }, token);

    expect((await write(4)).review).toEqual({ rating: 4 });
    expect((await write(6)).userErrors).toMatchObject([{ field: ["input", "rating"] }]);
  });
});
