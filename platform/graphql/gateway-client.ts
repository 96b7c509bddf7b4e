import type { TypedDocumentNode } from "@graphql-typed-document-node/core";
import { type DocumentNode, GraphQLError, type GraphQLFormattedError, print } from "graphql";
import type { Call } from "../rpc/call.js";
import type { Host } from "../runtime/host.js";
import type { GraphResult } from "./graph.js";
import { graphOf } from "./graph-of.js";

/** What the gateway answered. The fields of a domain that is down are null in `data`. */
export interface Answer<Data> {
  data: Data;
  /** The paths that failed as UNAVAILABLE, without list indexes: `products.nodes.reviews`. */
  unavailable: string[];
  /** Whether the field at such a path, or one within it, failed as UNAVAILABLE. */
  isDegraded(path: string): boolean;
  /** A root field that the caller cannot do without. Throws UNAVAILABLE if an outage nulled it. */
  require<Key extends keyof Data & string>(key: Key): Data[Key];
}

type Variables = Record<string, unknown>;

type Send = <Data, Given extends Variables>(
  document: TypedDocumentNode<Data, Given>,
  variables: NoInfer<Given>,
  call: Call,
) => Promise<Answer<Data>>;

/** Any error but UNAVAILABLE is thrown with its code, so a resolver that lets it go passes it on. */
export interface GatewayClient {
  query: Send;
  /** Also throws if the mutation itself was unavailable, and not just a field of its payload. */
  mutate: Send;
  /** Runs until `call.signal` aborts, and throws the error that ends it. */
  subscribe<Data, Given extends Variables>(
    document: TypedDocumentNode<Data, Given>,
    variables: NoInfer<Given>,
    call: Call,
  ): AsyncIterable<Answer<Data>>;
}

export async function connectGateway(host: Host): Promise<GatewayClient> {
  const graph = await graphOf(host, "gateway");
  return {
    async query(document, variables, call) {
      return toAnswer(await graph.execute({ query: textOf(document), variables }, call));
    },
    async mutate(document, variables, call) {
      const result = await graph.execute({ query: textOf(document), variables }, call);
      const failure = result.errors?.find(({ path }) => path?.length === 1);
      if (failure) {
        throw passedOn(failure);
      }
      return toAnswer(result);
    },
    async *subscribe(document, variables, call) {
      for await (const result of graph.subscribe({ query: textOf(document), variables }, call)) {
        yield toAnswer(result);
      }
    },
  };
}

const texts = new WeakMap<DocumentNode, string>();

function textOf(document: DocumentNode): string {
  const text = texts.get(document) ?? print(document);
  texts.set(document, text);
  return text;
}

function toAnswer<Data>(result: GraphResult): Answer<Data> {
  const { errors = [] } = result;
  const fatal = errors.find(({ extensions, path }) => extensions?.code !== "UNAVAILABLE" || !path);
  if (fatal || !result.data) {
    throw passedOn(fatal ?? errors[0] ?? { message: "The gateway gave no data." });
  }
  // The document was checked against the gateway's schema when its type was generated.
  const data = result.data as Data;
  const outageAt = (path: string) =>
    errors.find((error) => `${dottedPath(error)}.`.startsWith(`${path}.`));
  return {
    data,
    unavailable: [...new Set(errors.map(dottedPath))],
    isDegraded: (path) => outageAt(path) !== undefined,
    require(key) {
      const outage = data[key] === null && outageAt(key);
      if (outage) {
        throw passedOn(outage);
      }
      return data[key];
    },
  };
}

function dottedPath({ path = [] }: GraphQLFormattedError): string {
  return path.filter((step) => typeof step === "string").join(".");
}

/** Its path and locations are in the gateway's operation, which the BFF's client never saw. */
function passedOn({ message, extensions: given }: GraphQLFormattedError): GraphQLError {
  const { serviceName: _subgraph, ...extensions } = given ?? {};
  return new GraphQLError(message, { extensions });
}
