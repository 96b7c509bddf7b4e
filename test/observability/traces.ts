import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { london, password } from "#test/commerce";
import type { ReceivedSpan } from "#test/otlp";
import { browser } from "#test/web";
import { backends, type ObservedShop } from "./observed-shop.js";

const labelOf = ({ service, name }: ReceivedSpan) => `${service}: ${name}`;

/** The spans from a trace's root down to the first with this label, less those of clients. */
function pathTo(label: string, trace: ReceivedSpan[]): string[] {
  const path = [];
  let span = trace.find((candidate) => labelOf(candidate) === label);
  while (span) {
    const { parentId } = span;
    path.unshift(span);
    span = trace.find(({ spanId }) => spanId === parentId);
  }
  return path.filter(({ kind }) => kind !== "client").map(labelOf);
}

export function testTraces(observed: ObservedShop): void {
  /** The spans so far of the trace in which an order was placed. */
  function traceOf({ id }): ReceivedSpan[] {
    const { spans, trace } = observed.collector;
    const isOpening = ({ name, attributes }) =>
      name === "saga reserveStock" && attributes["stoa.order_id"] === id;
    return trace(spans.find(isOpening)?.traceId);
  }

  async function send(query: string, headers: object) {
    const response = await fetch((await observed.shop.component("gateway")).url, {
      method: "POST",
      headers: { "content-type": "application/json", ...headers },
      body: JSON.stringify({ query }),
    });
    return response.json();
  }

  test("one trace follows a checkout from the BFF to SQL, and over NATS into each language", async () => {
    const { shop, store, collector } = observed;
    const customer = await store.customer();
    const buyer = browser((await shop.component("bff-web")).url);
    await buyer.signIn(customer);
    await buyer.ask("addToCart", { variantId: (await store.variant({ stock: 5 })).id });
    const { order } = await buyer.checkout("ok", { email: undefined });

    const toOrders = [
      "stoa-bff-web: mutation checkout",
      "stoa-gateway: mutation checkout",
      "stoa-orders: mutation",
      "stoa-orders: stoa.orders.v1.OrdersService/Checkout",
    ];
    const reserve = "stoa-inventory: stoa.inventory.v1.InventoryService/ReserveStock";
    await expect
      .poll(() => pathTo(reserve, traceOf(order)))
      .toEqual([...toOrders, "stoa-orders: saga reserveStock", reserve]);
    for (const domain of ["notifications", ...backends]) {
      const consumer = `stoa-${domain}: process stoa.orders.v1.OrderChanged`;
      await expect.poll(() => pathTo(consumer, traceOf(order)).slice(0, 4)).toEqual(toOrders);
    }

    for (const domain of backends) {
      const statements = () =>
        traceOf(order)
          .filter(({ service }) => service === `stoa-${domain}`)
          .map(({ attributes }) => attributes["db.query.text"]);
      await expect
        .poll(statements)
        .toContainEqual(expect.stringMatching(/insert into inbox.*\$1/s));
    }

    const trace = traceOf(order);
    const { spanId, attributes } = trace.find((span) => labelOf(span) === reserve);
    const statements = trace.filter(({ parentId }) => parentId === spanId);
    expect(statements.map((span) => span.attributes["db.query.text"])).toContainEqual(
      expect.stringMatching(/^insert into "reservations".*\$1/s),
    );
    expect(attributes["stoa.code"]).toBe("ok");
    expect(trace.filter(({ parentId }) => !parentId).map(labelOf)).toEqual([toOrders[0]]);
    expect(trace.filter(({ isError }) => isError)).toEqual([]);

    // Every token starts with the same three letters.
    const secrets = [customer.email, password, london.name, london.line1, "eyJ"];
    expect(secrets.filter(collector.hasSeen)).toEqual([]);
    expect(collector.hasSeen(order.id)).toBe(true);
  });

  test("a saga that is resumed after a challenge goes on in its checkout's trace", async () => {
    const { store } = observed;
    const cartId = await store.cart([[await store.variant(), 1]]);
    const payload = await store.checkout(cartId, { pay: "challenge" });
    expect(payload.order.status).not.toBe("CONFIRMED");
    await store.answerChallenge(payload);
    await expect
      .poll(() => pathTo("stoa-orders: saga capturePayment", traceOf(payload.order))[0])
      .toBe("stoa-gateway: mutation checkout");
  });

  test("a client's trace is continued, and its names stay out of it", async () => {
    const traceId = randomBytes(16).toString("hex");
    const headers = { traceparent: `00-${traceId}-${"c".repeat(16)}-01`, "x-request-id": "r-1" };
    await send("query MyOwnName { myAlias: products { nodes { id } } }", headers);
    const trace = () => observed.collector.trace(traceId);
    const list = "stoa-catalog: stoa.catalog.v1.CatalogService/ListProducts";
    await expect
      .poll(() => pathTo(list, trace()))
      .toEqual(["stoa-gateway: query products", "stoa-catalog: query", list]);
    expect(new Set(trace().map(({ attributes }) => attributes["stoa.request_id"]))).toEqual(
      new Set(["r-1"]),
    );
    expect(trace().flatMap(({ resourceKeys }) => resourceKeys)).toEqual(
      trace().map(() => "service.name"),
    );
    expect(["MyOwnName", "myAlias"].filter(observed.collector.hasSeen)).toEqual([]);
  });

  test("a malformed traceparent starts a new trace, and an unsampled one sends nothing", async () => {
    const query = "{ products { nodes { id } } }";
    const unsampled = randomBytes(16).toString("hex");
    await send(query, { traceparent: `00-${unsampled}-${"c".repeat(16)}-00` });
    const reply = await send(query, { traceparent: "00-nonsense", "x-request-id": "r-2" });
    expect(reply.errors).toBeUndefined();
    const isRoot = ({ parentId, attributes }) =>
      !parentId && attributes["stoa.request_id"] === "r-2";
    await expect.poll(() => observed.collector.spans.filter(isRoot)).toHaveLength(1);
    expect(observed.collector.trace(unsampled)).toEqual([]);
  });
}
