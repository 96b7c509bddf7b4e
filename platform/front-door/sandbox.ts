import type { Route } from "../http/server.js";
import type { Log } from "../telemetry/log.js";
import { html, json, preferredType } from "./media-types.js";

interface Sandbox {
  /** The operation that it opens with. */
  document: string;
  includeCookies: boolean;
  log: Log;
}

/** A browser that opens the endpoint itself gets Apollo Sandbox. */
export function withSandbox(api: Route, sandbox: Sandbox): Route {
  let render: Promise<() => Promise<string>> | undefined;
  return async (request, response) => {
    const isBare = request.method === "GET" && !request.url?.includes("?");
    if (!isBare || preferredType(request, [json, html]) !== html) {
      return api(request, response);
    }
    render ??= createRenderer(sandbox);
    response.setHeader("content-type", html);
    response.setHeader("cache-control", "no-store");
    response.end(await (await render)());
  };
}

/** The page does not depend on the schema. Apollo Server is slow to load, so it waits until now. */
async function createRenderer({ document, includeCookies, log }: Sandbox) {
  const { HeaderMap } = await import("@apollo/server");
  const pages = await import("@apollo/server/plugin/landingPage/default");
  const { startApolloServer } = await import("../graphql/apollo-server.js");
  const embed = { runTelemetry: false };
  const server = await startApolloServer({
    typeDefs: "type Query { unused: Boolean }",
    logger: log,
    plugins: [pages.ApolloServerPluginLandingPageLocalDefault({ embed, includeCookies, document })],
  });
  return async () => {
    const headers = new HeaderMap([["accept", "text/html"]]);
    const { body } = await server.executeHTTPGraphQLRequest({
      httpGraphQLRequest: { method: "GET", headers, search: "", body: undefined },
      context: () => Promise.reject(new TypeError("Expected a page, but got an operation.")),
    });
    return body.kind === "complete" ? body.string : "";
  };
}
