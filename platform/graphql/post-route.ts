import { z } from "zod";
import { HttpError, headerOf, readJson, sendJson } from "../http/messages.js";
import type { Route } from "../http/server.js";
import { callFromHeaders } from "../rpc/call.js";
import type { Graph } from "./graph.js";

const requestShape = z.object({
  query: z.string(),
  variables: z.record(z.string(), z.unknown()).nullish(),
  operationName: z.string().nullish(),
});

/** GraphQL by POST and nothing else: all that a gateway needs of a subgraph. */
export function createPostRoute(graph: Graph): Route {
  return async (request, response) => {
    if (request.method !== "POST") {
      response.setHeader("allow", "POST");
      throw new HttpError(405, "A subgraph takes POST only. Explore the graph at the gateway.");
    }
    const { data: body } = requestShape.safeParse(await readJson(request));
    if (!body) {
      throw new HttpError(400, "Send an object with query, and optionally variables.");
    }
    const operation = {
      query: body.query,
      variables: body.variables ?? undefined,
      operationName: body.operationName ?? undefined,
    };
    sendJson(response, 200, await graph.execute(operation, callFromHeaders(headerOf(request))));
  };
}
