import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { ApolloClient, ApolloLink, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { createClient as createSseClient } from "graphql-sse";
import { createClient as createWsClient } from "graphql-ws";
import { onTestFinished } from "vitest";
import { WebSocket } from "ws";

export interface Sent {
  query: string;
  variables?: Record<string, unknown>;
  token?: string;
  headers?: Record<string, string>;
  /** For Apollo Client, before its HttpLink. */
  links?: ApolloLink[];
}

const soon = () => new Promise<void>((resolve) => setTimeout(resolve, 50));

function overWebSocket(url, { headers, ...request }, sink) {
  // As in a browser, a cookie goes with the upgrade and everything else in the parameters.
  const { cookie, ...connectionParams } = headers;
  const client = createWsClient({
    url: url.replace(/^http/, "ws"),
    webSocketImpl: class extends WebSocket {
      constructor(address, protocol) {
        super(address, protocol, { headers: cookie ? { cookie } : {} });
      }
    },
    connectionParams,
    retryAttempts: Number.POSITIVE_INFINITY,
    shouldRetry: () => true,
    retryWait: soon,
  });
  return client.subscribe(request, {
    ...sink,
    error(reason) {
      sink.next({ errors: Array.isArray(reason) ? reason : [{ message: reason.reason }] });
      sink.complete();
    },
  });
}

function overSse(url, { headers, ...request }, sink) {
  const retryAttempts = Number.POSITIVE_INFINITY;
  return createSseClient({ url, headers, retryAttempts, retry: soon }).subscribe(request, sink);
}

function overMultipart(uri, { headers, query, variables, links = [] }, sink) {
  const link = ApolloLink.from([...links, new HttpLink({ uri, headers })]);
  const client = new ApolloClient({ link, cache: new InMemoryCache() });
  const options = { query: gql(query), variables, fetchPolicy: "no-cache", errorPolicy: "all" };
  const subscription = client.subscribe(options).subscribe({
    ...sink,
    next: ({ data, error }) => sink.next({ data, errors: error && (error.errors ?? [error]) }),
  });
  return () => subscription.unsubscribe();
}

function overCurl(argumentsFor) {
  return (url, { headers, ...request }, sink) => {
    const given = Object.entries(headers).flatMap(([name, value]) => ["-H", `${name}: ${value}`]);
    const flags = ["-q", "-sN", "--noproxy", "*", ...given, ...argumentsFor(request)];
    const curl = spawn("curl", [...flags, url], { stdio: ["ignore", "pipe", "ignore"] });
    createInterface({ input: curl.stdout }).on("line", (line) => {
      if (/^(data: )?\{.*\}$/.test(line)) {
        sink.next(JSON.parse(line.replace("data: ", "")));
      }
    });
    curl.on("error", sink.error).on("close", sink.complete);
    return () => curl.kill();
  };
}

const curlGet = overCurl(({ query, variables = {} }) => [
  ...["-G", "--data-urlencode", `query=${query}`],
  ...["--data-urlencode", `variables=${JSON.stringify(variables)}`],
]);

const curlPost = overCurl((request) => [
  ...["-H", "content-type: application/json", "-H", "accept: text/event-stream"],
  ...["--data-binary", JSON.stringify(request)],
]);

/** Opens a subscription, and collects what comes until it ends or the test does. */
function opener(start) {
  return (url: string, { token, headers, ...request }: Sent) => {
    const stream = { values: [], errors: [], codes: [], hasEnded: false, close: () => {} };
    let onHeard = () => {};
    const firstHeard = new Promise<void>((resolve) => {
      onHeard = resolve;
    });
    const sink = {
      next({ data, errors = [] }) {
        onHeard();
        stream.values.push(...Object.values(data ?? {}));
        stream.errors.push(...errors);
        stream.codes.push(...errors.map(({ extensions }) => extensions?.code));
      },
      complete() {
        stream.hasEnded = true;
      },
      error(error) {
        sink.next({ data: undefined, errors: [error] });
        sink.complete();
      },
    };
    const bearer = token ? { authorization: `Bearer ${token}` } : {};
    stream.close = start(url, { ...request, headers: { ...headers, ...bearer } }, sink);
    onTestFinished(() => void stream.close());
    return Object.assign(stream, { firstHeard });
  };
}

/** The real clients. `reconnects` says whether one subscribes again by itself. */
export const transports = [
  { name: "graphql-ws", reconnects: true, open: opener(overWebSocket) },
  { name: "graphql-sse", reconnects: true, open: opener(overSse) },
  { name: "@apollo/client", reconnects: false, open: opener(overMultipart) },
  { name: "curl by GET", reconnects: false, open: opener(curlGet) },
  { name: "curl by POST", reconnects: false, open: opener(curlPost) },
];
