import { Kind } from "graphql";
import type { Graph, GraphResult } from "../graphql/graph.js";
import type { Operation } from "../graphql/operations.js";
import type { Call } from "../rpc/call.js";
import type { Host } from "../runtime/host.js";
import { observeHop } from "./hop.js";
import { metricsOf } from "./metrics.js";
import { codeOfGraphResult as codeOf } from "./result-code.js";
import { currentSpan } from "./span.js";
import { tracerOf } from "./tracing.js";

type Results = AsyncIterable<GraphResult>;

export interface GraphObserver {
  /** `operation` must be valid, so that the fields it names are the schema's. */
  execute(
    operation: Operation | Pick<Operation, "kind">,
    call: Call,
    work: () => Promise<GraphResult>,
  ): Promise<GraphResult>;
  /** Counts a subscription as open while it is read. */
  subscription(results: Results): Results;
}

/** Observes the operations that a component answers. */
export function createGraphObserver(host: Host, component: string): GraphObserver {
  const startSpan = tracerOf(host, component);
  const durations = metricsOf(host).histogram({
    name: "stoa_graphql_server_duration_seconds",
    help: "GraphQL queries and mutations answered.",
    labelNames: ["component", "kind", "code"],
  });
  const open = metricsOf(host).gauge({
    name: "stoa_subscriptions_open",
    help: "GraphQL subscriptions being served.",
    labelNames: ["component"],
  });
  open.set({ component }, 0);
  return {
    execute(operation, { requestId, traceparent }, work) {
      const { kind } = operation;
      const span = startSpan?.(
        {
          name: nameOf(operation),
          kind: "server",
          requestId,
          attributes: { "graphql.operation.type": kind },
        },
        traceparent,
      );
      return observeHop({ durations, labels: { component, kind }, span, codeOf }, work);
    },
    async *subscription(results) {
      open.inc({ component });
      try {
        yield* results;
      } finally {
        open.dec({ component });
      }
    },
  };
}

export function observeSubgraph(host: Host, domain: string, graph: Graph): Graph {
  const observer = createGraphObserver(host, domain);
  return {
    ...graph,
    execute(request, call) {
      // The gateway sends one operation, which starts with its kind.
      const kind = request.query.startsWith("mutation") ? "mutation" : "query";
      return observer.execute({ kind }, call, () => graph.execute(request, call));
    },
    subscribe: (request, call) => observer.subscription(graph.subscribe(request, call)),
  };
}

/** Observes operations over the network, which may fail without their target hearing of them. */
export function observeGraphClient(host: Host, target: string, graph: Graph): Graph {
  const labels = { target };
  const durations = metricsOf(host).histogram({
    name: "stoa_graphql_client_duration_seconds",
    help: "GraphQL queries and mutations sent to another process.",
    labelNames: ["target", "code"],
  });
  return {
    ...graph,
    execute(request, call) {
      const span = currentSpan()?.startChild({ name: `fetch ${target}`, kind: "client" });
      return observeHop({ durations, labels, span, codeOf }, () => graph.execute(request, call));
    },
  };
}

/** An operation's own name and its aliases are the client's text, so its first field names it. */
function nameOf(operation: Operation | Pick<Operation, "kind">): string {
  const selections = "definition" in operation ? operation.definition.selectionSet.selections : [];
  const field = selections.find((node) => node.kind === Kind.FIELD);
  return field ? `${operation.kind} ${field.name.value}` : operation.kind;
}
