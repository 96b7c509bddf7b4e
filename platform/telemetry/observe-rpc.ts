import type { DescMethod } from "@bufbuild/protobuf";
import type { Call } from "../rpc/call.js";
import type { Channel } from "../rpc/channel.js";
import type { Host } from "../runtime/host.js";
import { observeHop } from "./hop.js";
import { metricsOf } from "./metrics.js";
import { currentSpan, type SpanOptions } from "./span.js";
import { tracerOf } from "./tracing.js";

/** Observes the calls that a domain answers. A stream lasts as long as its reader, so is left out. */
export function observeRpcServer(host: Host, component: string, channel: Channel): Channel {
  const startSpan = tracerOf(host, component);
  const durations = metricsOf(host).histogram({
    name: "stoa_rpc_server_duration_seconds",
    help: "Unary RPCs answered.",
    labelNames: ["component", "method", "code"],
  });
  return {
    ...channel,
    unary(method, request, call) {
      const span = startSpan?.(describe(method, call, "server"), call.traceparent);
      const labels = { component, method: method.name };
      return observeHop({ durations, labels, span }, () => channel.unary(method, request, call));
    },
  };
}

/** Observes calls over the network, which may fail without their target ever hearing of them. */
export function observeRpcClient<Remote extends Channel>(
  host: Host,
  target: string,
  channel: Remote,
): Remote {
  const durations = metricsOf(host).histogram({
    name: "stoa_rpc_client_duration_seconds",
    help: "Unary RPCs sent to another process.",
    labelNames: ["target", "method", "code"],
  });
  const unary: Channel["unary"] = (method, request, call) => {
    const span = currentSpan()?.startChild(describe(method, call, "client"));
    const labels = { target, method: method.name };
    return observeHop({ durations, labels, span }, () => channel.unary(method, request, call));
  };
  return { ...channel, unary };
}

function describe(method: DescMethod, { requestId }: Call, kind: SpanOptions["kind"]): SpanOptions {
  const name = `${method.parent.typeName}/${method.name}`;
  const attributes = { "rpc.system.name": "connectrpc", "rpc.method": name };
  return { name, kind, requestId, attributes };
}
