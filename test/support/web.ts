import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { parseSetCookie } from "cookie";
import { buildSchema, getNamedType, isObjectType } from "graphql";
import { createClient } from "graphql-ws";
import { onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { createLog } from "#platform/telemetry/log";
import { CustomersService } from "#proto/customers/v1/customers_pb";
import { startComponents } from "../../cli/components.js";
import { london, password } from "./commerce.js";
import { reservePorts } from "./ports.js";
import type { Shop } from "./shop.js";

const schema = buildSchema(
  readFileSync(new URL("../../bff-web/schema.graphql", import.meta.url), "utf8"),
);

/** Selects all that a type of the web BFF has, so that a field without a resolver shows. */
function everythingIn(type): string {
  const named = getNamedType(type);
  if (!isObjectType(named)) {
    return "";
  }
  const fields = Object.values(named.getFields());
  return `{ ${fields.map(({ name, type }) => `${name} ${everythingIn(type)}`).join(" ")} }`;
}

/** The operation for a root field, with the given arguments and everything that it has. */
export function webOperation(name: string, variables: Record<string, unknown> = {}) {
  const root = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()].find(
    (type) => name in type.getFields(),
  );
  const { args, type } = root.getFields()[name];
  const given = args.filter((argument) => argument.name in variables);
  const list = (write) => (given.length > 0 ? `(${given.map(write).join(", ")})` : "");
  const declared = list((argument) => `$${argument.name}: ${argument.type}`);
  const passed = list((argument) => `${argument.name}: $${argument.name}`);
  const query = `${root.name.toLowerCase()} ${declared} { ${name}${passed} ${everythingIn(type)} }`;
  return { query, variables };
}

export type Browser = ReturnType<typeof browser>;

/** A client of the web BFF that keeps its cookie. */
export function browser(url: string, given: { cookie?: string; headers?: object } = {}) {
  const jar = { cookie: given.cookie ?? "", setCookies: [], bodies: [] };

  async function post(operation: object) {
    const response = await fetch(url, {
      method: "POST",
      headers: { "content-type": "application/json", cookie: jar.cookie, ...given.headers },
      body: JSON.stringify(operation),
    });
    for (const header of response.headers.getSetCookie()) {
      const { name, value } = parseSetCookie(header);
      jar.cookie = value ? `${name}=${value}` : "";
      jar.setCookies.push(header);
    }
    jar.bodies.push(await response.text());
    return JSON.parse(jar.bodies.at(-1));
  }

  const send = (name: string, variables?: Record<string, unknown>) =>
    post(webOperation(name, variables));

  /** A root field's value. Any GraphQL error fails the test. */
  async function ask(name: string, variables?: Record<string, unknown>) {
    const { data, errors } = await send(name, variables);
    if (errors) {
      throw new Error(`Expected no errors from ${name}, but got ${JSON.stringify(errors)}`);
    }
    return data[name];
  }

  /** Sends an operation over a new WebSocket, and collects the results. */
  function overSocket(name: string, variables?: Record<string, unknown>) {
    const headers = { cookie: jar.cookie, ...given.headers };
    const client = createClient({
      url: url.replace(/^http/, "ws"),
      retryAttempts: 0,
      webSocketImpl: class extends WebSocket {
        constructor(address, protocol) {
          super(address, protocol, { headers });
        }
      },
    });
    const results = [];
    client.subscribe(webOperation(name, variables), {
      next: (result) => results.push(result),
      error: (errors) => results.push({ errors: [errors].flat() }),
      complete() {},
    });
    onTestFinished(() => Promise.resolve(client.dispose()).catch(() => {}));
    return results;
  }

  /** Pays by the test provider, with a guest's details unless `input` has others. */
  function checkout(token = "ok", input: object = {}) {
    const details = { email: "guest@example.com", shippingAddress: london, ...input };
    const payment = { provider: "test", token };
    return ask("checkout", { input: { idempotencyKey: randomUUID(), payment, ...details } });
  }

  const signIn = ({ email }) => ask("signIn", { input: { email, password } });
  return Object.assign(jar, { post, send, ask, overSocket, checkout, signIn });
}

/** Another instance of the web BFF, on ports of its own, until the test ends. */
export async function startWebInstance(shop: Shop, settings: Record<string, string> = {}) {
  const { port, release } = await reservePorts();
  onTestFinished(release);
  const environment = {
    ...shop.environment,
    STOA_PORT: String(port),
    STOA_GATEWAY_URL: shop.urlOf("gateway"),
    ...settings,
  };
  const log = createLog("silent");
  onTestFinished(await startComponents({ names: ["bff-web"], environment, log }));
  return `http://127.0.0.1:${port + 1}/graphql`;
}

/** A way to the gateway that notes the name of each operation, until the test ends. */
export async function watchGateway(shop: Shop) {
  const operations: string[] = [];
  const server = createServer(async (request, response) => {
    if (request.url === "/health") {
      response.end();
      return;
    }
    const body = await text(request);
    operations.push(/(?:query|mutation) (\w+)/.exec(body)[1]);
    const { authorization = "" } = request.headers;
    const headers = { authorization, "content-type": "application/json" };
    const answer = await fetch(shop.urlOf("gateway"), { method: "POST", headers, body });
    response.end(await answer.text());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { url: `http://127.0.0.1:${server.address().port}/graphql`, operations };
}

/** The token that a customer's reset mail would hold. */
export async function resetTokenOf(shop: Shop, customerId: string) {
  const resets = "select id from password_resets where account_id = $1";
  const [{ id: resetId }] = await shop.sql("customers", resets, [customerId]);
  const customers = shop.rpc(CustomersService, await shop.tokenFor("service", "notifications"));
  return (await customers.issuePasswordResetToken({ resetId })).token;
}
