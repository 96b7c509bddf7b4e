import {
  create,
  type DescMessage,
  type DescMethodUnary,
  type MessageInitShape,
  type MessageShape,
  toBinary,
  toJsonString,
} from "@bufbuild/protobuf";
import type { Protocol } from "#platform/rpc/settings";
import { openTransport } from "#platform/rpc/transport";
import { CatalogService } from "#proto/catalog/v1/catalog_pb";
import { InventoryService } from "#proto/inventory/v1/inventory_pb";
import { createRandom } from "../../random.js";
import { type Figures, type MessageSize, sides } from "../figures.js";
import { measure } from "../load/measure.js";
import { readers } from "../load/work.js";
import type { OnDispose, Run } from "../run.js";
import { checkPage, expectSame, pageSize } from "../shelf.js";
import { type OpenShop, openShop } from "../stoa/open-shop.js";

interface Calls<Input extends DescMessage, Output extends DescMessage> {
  domain: string;
  method: DescMethodUnary<Input, Output>;
  cases: { request: MessageInitShape<Input>; check(response: MessageShape<Output>): void }[];
}

/** The two calls behind a listing, sent to the services' ports with the transport that Stoa uses. */
export async function measureRpc(run: Run, onDispose: OnDispose): Promise<Figures> {
  const shop = await openShop(run, { name: sides.stoa }, onDispose);
  const compared = [
    await compare(run, { shop, calls: listProducts(shop) }, onDispose),
    await compare(run, { shop, calls: batchGetStock(shop) }, onDispose),
  ];
  return {
    rates: compared.flatMap(({ rates }) => rates),
    messages: compared.map(({ size }) => size),
  };
}

function listProducts({ index, shelf }: OpenShop) {
  const method = CatalogService.method.listProducts;
  const cases: Calls<typeof method.input, typeof method.output>["cases"] = index.pages.map(
    ({ variables, handles }) => ({
      request: { first: pageSize, after: variables.after ?? undefined },
      check: ({ products }) =>
        checkPage(products, handles, (product, handle) => {
          const variants = product.variants.map(({ sku = "", prices }) => ({
            sku,
            priceCents: Number(prices[0]?.minorUnits),
          }));
          shelf.checkProduct({ ...product, variants }, handle);
        }),
    }),
  );
  return { domain: "catalog", method, cases };
}

function batchGetStock({ index, shelf }: OpenShop) {
  const method = InventoryService.method.batchGetStock;
  const cases: Calls<typeof method.input, typeof method.output>["cases"] = index.pages.map(
    ({ variants }) => {
      const skus = new Map(variants.map(({ id, sku }) => [id, sku]));
      return {
        request: { variantIds: [...skus.keys()] },
        check({ stocks }) {
          expectSame("the number of stocks", skus.size, stocks.length);
          for (const { variantId, inStock, available = null } of stocks) {
            shelf.checkStock({ inStock, available }, skus.get(variantId) ?? variantId);
          }
        },
      };
    },
  );
  return { domain: "inventory", method, cases };
}

async function compare<Input extends DescMessage, Output extends DescMessage>(
  run: Run,
  { shop, calls }: { shop: OpenShop; calls: Calls<Input, Output> },
  onDispose: OnDispose,
) {
  const { domain, method, cases } = calls;
  function openCaller(protocol: Protocol) {
    const { transport, dispose } = openTransport({ url: shop.rpcUrlOf(domain), protocol, tls: {} });
    onDispose(dispose);
    return async (request: MessageInitShape<Input>) =>
      (await transport.unary(method, undefined, 60_000, undefined, request)).message;
  }
  const callers = {
    [sides.binary]: openCaller("connect"),
    [sides.json]: openCaller("connect-json"),
  };
  const rates = [];
  for (const [name, call] of Object.entries(callers)) {
    const random = createRandom(1);
    async function perform(): Promise<void> {
      const { request, check } = random.pick(cases);
      check(await call(request));
    }
    const work = { connections: readers, leavesWork: false, perform };
    rates.push(await measure(run, { ...shop, name }, method.name, work));
  }
  return { rates, size: await meanSize(calls, callers[sides.binary]) };
}

async function meanSize<Input extends DescMessage, Output extends DescMessage>(
  { method, cases }: Calls<Input, Output>,
  call: (request: MessageInitShape<Input>) => Promise<MessageShape<Output>>,
): Promise<MessageSize> {
  const size = { work: method.name, binaryBytes: 0, jsonBytes: 0 };
  function add<Schema extends DescMessage>(schema: Schema, message: MessageShape<Schema>): void {
    size.binaryBytes += toBinary(schema, message).length / cases.length;
    size.jsonBytes += Buffer.byteLength(toJsonString(schema, message)) / cases.length;
  }
  for (const { request } of cases) {
    add(method.input, create(method.input, request));
    add(method.output, await call(request));
  }
  return size;
}
