import { fromJson, toJsonString } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { parse, valueFromASTUntyped } from "graphql";
import { violationsOf } from "#platform/rpc/refusal";
import { from, newAddress, postJson } from "#test/clients";
import type { Shop } from "#test/shop";
import { methodsOf } from "./surface.js";
import type { Row } from "./table.js";

export interface Answer {
  /** OK, or the code of the error or refusal. */
  outcome: string;
  text: string;
}

interface Request {
  shop: Shop;
  domain: string;
  row: Row;
  /** The row's operation, with real values in it. */
  operation: string;
  token?: string;
  /** Whether a stream has said enough. */
  isEnough(messages: string[]): boolean;
}

const rpcCodes = {
  [Code.Unauthenticated]: "UNAUTHENTICATED",
  [Code.PermissionDenied]: "FORBIDDEN",
};

export const senders = {
  rpc: sendRpc,
  entity: sendEntity,
  subscription: subscribe,
  query: (request: Request) => post(request, "gateway", { query: `{ ${request.operation} }` }),
  mutation(request: Request) {
    const { operation } = request;
    const opened = operation.endsWith("}") ? operation.slice(0, -1) : `${operation} {`;
    return post(request, "gateway", {
      query: `mutation { ${opened} userErrors { code message } } }`,
    });
  },
};

export function isStream(domain: string, { kind, name }: Row): boolean {
  return kind === "subscription" || methodOf(domain, name)?.methodKind === "server_streaming";
}

function methodOf(domain: string, name: string) {
  return methodsOf(domain).find((method) => method.name === name);
}

async function sendRpc({
  shop,
  domain,
  row,
  operation,
  token,
  isEnough,
}: Request): Promise<Answer> {
  const method = methodOf(domain, row.name);
  const message = fromJson(method.input, argumentsOf(operation));
  const done = new AbortController();
  const options = { headers: from(newAddress()), signal: done.signal };
  const messages = [];
  try {
    const reply = shop.rpc(method.parent, token)[method.localName](message, options);
    for await (const part of Symbol.asyncIterator in reply ? reply : [reply]) {
      messages.push(toJsonString(method.output, part));
      if (isEnough(messages)) {
        break;
      }
    }
    return { outcome: "OK", text: messages.join("\n") };
  } catch (error) {
    const { code, rawMessage } = ConnectError.from(error);
    const outcome = violationsOf(error)[0]?.code ?? rpcCodes[code] ?? Code[code];
    return { outcome, text: [...messages, rawMessage].join("\n") };
  } finally {
    done.abort();
  }
}

function sendEntity(request: Request): Promise<Answer> {
  const { domain, row, operation } = request;
  const selection = operation.slice(operation.indexOf(") {") + 1);
  const query = `query ($all: [_Any!]!) {
    _entities(representations: $all) { ... on ${row.name} ${selection} }
  }`;
  const all = [{ __typename: row.name, ...argumentsOf(operation) }];
  return post(request, domain, { query, variables: { all } });
}

async function subscribe({ shop, operation, token, isEnough }: Request): Promise<Answer> {
  const stream = shop.subscribe(`subscription { ${operation} }`, {}, token);
  const messages = () => stream.seen.map((result) => JSON.stringify(result));
  try {
    for (let isOpen = true; isOpen && !isEnough(messages()); ) {
      isOpen = (await stream.next()) !== undefined;
    }
    return { outcome: outcomeOf(stream.seen.at(-1) ?? {}), text: messages().join("\n") };
  } catch (errors) {
    return {
      outcome: outcomeOf({ errors }),
      text: [...messages(), JSON.stringify(errors)].join("\n"),
    };
  } finally {
    await stream.close();
  }
}

async function post({ shop, token }: Request, component: string, request: object): Promise<Answer> {
  const headers = { ...from(newAddress()), authorization: token ? `Bearer ${token}` : "" };
  const { body } = await postJson(shop.urlOf(component), request, headers);
  return { outcome: outcomeOf(body), text: JSON.stringify(body) };
}

function outcomeOf({ data, errors }): string {
  if (errors) {
    return errors[0]?.extensions?.userErrors?.[0].code ?? errors[0]?.extensions?.code ?? "FAILED";
  }
  return Object.values(data ?? {})[0]?.userErrors?.[0]?.code ?? "OK";
}

function argumentsOf(operation: string) {
  const [field] = parse(`{ ${operation} }`).definitions[0].selectionSet.selections;
  return Object.fromEntries(
    field.arguments.map(({ name, value }) => [name.value, valueFromASTUntyped(value)]),
  );
}
