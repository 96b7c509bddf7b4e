import { describe, expect, it } from "vitest";
import { HttpError } from "#platform/http/messages";
import { missedAudits } from "./audit.js";
import { startSampleDoor } from "./sample-door.js";

const shop = "https://shop.example";
const sandbox = "https://studio.apollographql.com";
const who = { query: "{ who }" };
const headersOf = (response: Response) => Object.fromEntries(response.headers);

function preflight(url: string, origin: string) {
  const headers = {
    origin,
    "access-control-request-method": "POST",
    "access-control-request-headers": "content-type, x-app-version",
    "access-control-request-private-network": "true",
  };
  return fetch(url, { method: "OPTIONS", headers });
}

describe("requests", () => {
  it("pass every audit of graphql-http with a cookie policy too", async () => {
    const door = await startSampleDoor({ cors: { origins: [] } });
    expect(await missedAudits(door.url)).toEqual([]);
  });

  it("cannot mutate by GET, even as an event stream", async () => {
    const door = await startSampleDoor();
    const mutation = { query: "mutation { touch }" };
    expect((await door.get(mutation)).status).toBe(405);
    const stream = await door.get(mutation, { accept: "text/event-stream" });
    expect(await stream.text()).toContain("Send a mutation by POST.");
    expect(door.state.touched).toBe(0);
  });

  it.each([
    [{ ...who, variables: "{" }, {}, 400, "Send variables as a JSON object."],
    [{ ...who, extensions: "[]" }, {}, 400, "Send extensions as a JSON object."],
    [{}, {}, 400, "Send an operation as query."],
    [{ ...who, operationName: "Other" }, {}, 200, "operationName"],
    [who, { accept: "text/csv" }, 406, "application/json"],
    [{ query: "subscription { who }" }, { accept: "application/json" }, 406, "text/event-stream"],
    [{ extensions: '{"persistedQuery":{}}' }, {}, 200, "PersistedQueryNotSupported"],
  ])("such as %j %j are told what is wrong", async (parameters, headers, status, message) => {
    const response = await (await startSampleDoor()).get(parameters, headers);
    expect(response.status).toBe(status);
    expect((await response.json()).errors[0].message).toContain(message);
  });
});

describe("answers", () => {
  it.each(["broken", "count"])("mask the internal error in %s", async (field) => {
    const door = await startSampleDoor();
    const response = await door.get({ query: `{ ${field} }` });
    const requestId = response.headers.get("x-request-id");
    const { errors } = await response.json();
    expect(errors).toMatchObject([{ extensions: { code: "INTERNAL_SERVER_ERROR", requestId } }]);
    expect(JSON.stringify(errors)).not.toContain("hunter2");
    expect(door.logs).toMatchObject([{ requestId }]);
  });

  it("carry security headers, and are not stored", async () => {
    expect(headersOf(await (await startSampleDoor()).get(who))).toMatchObject({
      "x-content-type-options": "nosniff",
      "x-frame-options": "DENY",
      "content-security-policy": "default-src 'none'; frame-ancestors 'none'",
      "cache-control": "no-store",
    });
  });

  it.each([
    ["gzip, br", 5000, "br"],
    ["gzip, br;q=0", 5000, "gzip"],
    ["identity", 5000, null],
    ["br", 10, null],
  ])("to %s with %i letters are encoded as %s", async (accepted, length, encoding) => {
    const door = await startSampleDoor({ compress: true });
    const query = `{ text(length: ${length}) }`;
    const response = await door.get({ query }, { "accept-encoding": accepted });
    expect(response.headers.get("content-encoding")).toBe(encoding);
    expect((await response.json()).data.text).toHaveLength(length);
  });
});

describe("hooks", () => {
  it("resolve a persisted operation, and answer 304 for it", async () => {
    const door = await startSampleDoor({
      resolveRequest: ({ documentId }) => (documentId === "who" ? who : undefined),
      beforeSend({ request, response, body }) {
        response.setHeader("etag", `W/"${body.length}"`);
        if (request.headers["if-none-match"] === response.getHeader("etag")) {
          response.statusCode = 304;
        }
      },
    });
    const first = await door.get({ documentId: "who" });
    expect(await first.json()).toEqual({ data: { who: "nobody" } });
    const headers = { "if-none-match": first.headers.get("etag") };
    expect((await door.get({ documentId: "who" }, headers)).status).toBe(304);
  });

  it("refuse with their own status and headers", async () => {
    const door = await startSampleDoor({
      createContext() {
        throw new HttpError(429, "Wait.", { code: "RATE_LIMITED", headers: { "retry-after": 3 } });
      },
    });
    const response = await door.get(who, { accept: "text/event-stream" });
    expect([response.status, response.headers.get("retry-after")]).toEqual([429, "3"]);
  });

  it("leave other paths to a fallback", async () => {
    const door = await startSampleDoor({
      fallback: async ({ url }, response) => response.end(url),
    });
    for (const path of ["/", "/products/tent"]) {
      expect(await (await fetch(new URL(path, door.url))).text()).toBe(path);
    }
  });
});

describe("CORS", () => {
  it("lets any page call with a token, and only Sandbox reach a private network", async () => {
    const { url } = await startSampleDoor();
    expect(headersOf(await preflight(url, sandbox))).toMatchObject({
      "access-control-allow-origin": "*",
      "access-control-allow-headers": "content-type, x-app-version",
      "access-control-allow-private-network": "true",
    });
    const other = headersOf(await preflight(url, shop));
    expect(other).not.toHaveProperty("access-control-allow-private-network");
    expect(other).not.toHaveProperty("access-control-allow-credentials");
  });

  it.each([shop, sandbox])("lets %s send cookies", async (origin) => {
    const { url } = await startSampleDoor({ cors: { origins: [shop] } });
    expect(headersOf(await preflight(url, origin))).toMatchObject({
      "access-control-allow-origin": origin,
      "access-control-allow-credentials": "true",
    });
  });

  it.each([{ origin: "https://other.example" }, { "sec-fetch-site": "cross-site" }])(
    "refuses cookies that come with %j",
    async (headers) => {
      const door = await startSampleDoor({ cors: { origins: [shop] } });
      expect((await door.get(who, headers)).status).toBe(403);
    },
  );
});

describe.each([
  [{}, true],
  [{ STOA_MODE: "production" }, false],
  [{ STOA_MODE: "production", STOA_INTROSPECTION: "true" }, true],
  [{ STOA_INTROSPECTION: "false" }, false],
])("with %j", (environment, isShown) => {
  it(`the schema is ${isShown ? "shown" : "hidden"}`, async () => {
    const door = await startSampleDoor({ environment });
    const suggests = async (query, variables) =>
      (await door.graphql(query, variables)).errors[0].message.includes("Did you mean");
    const page = await fetch(door.url, { headers: { accept: "text/html" } });
    const shown = [
      "data" in (await door.graphql("{ __schema { types { name } } }")),
      "data" in (await door.graphql('{ __type(name: "Item") { name } }')),
      await suggests("{ whom }", {}),
      await suggests("query ($size: Size) { text(length: 1, size: $size) }", { size: "SMAL" }),
      (await page.text()).includes("EmbeddedSandbox"),
      (await fetch(new URL("/graphiql", door.url))).ok,
    ];
    expect(shown).toEqual(shown.map(() => isShown));
  });
});

it("does not trust hosted Sandbox with cookies in production", async () => {
  const environment = { STOA_MODE: "production", STOA_INTROSPECTION: "true" };
  const { url } = await startSampleDoor({ cors: { origins: [shop] }, environment });
  expect((await preflight(url, sandbox)).status).toBe(403);
});

it("serves everything that GraphiQL loads from its own origin", async () => {
  const url = new URL("/graphiql", (await startSampleDoor()).url);
  const page = await (await fetch(url)).text();
  const assets = [...page.matchAll(/(?:src|href)="(?!data:)([^"]+)"/g)];
  expect(assets).toHaveLength(6);
  for (const asset of assets.map(([, path]) => new URL(path, url))) {
    expect(asset.origin).toBe(url.origin);
    const response = await fetch(asset);
    await response.arrayBuffer();
    expect(response.status).toBe(200);
  }
});
