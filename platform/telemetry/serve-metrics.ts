import { type Route, serveHttp } from "../http/server.js";
import type { Dispose } from "../runtime/dispose.js";
import type { Host } from "../runtime/host.js";
import { metricsOf } from "./metrics.js";

/**
 * Every component answers at /metrics, so one list of targets suits both layouts. Only one in each
 * process gives the series, or Prometheus would count them twice: the gateway, or else the first.
 */
export function metricsRoute(host: Host, component: string): Route {
  const { registry } = metricsOf(host);
  const speaker = host.runs("gateway") ? "gateway" : host.running[0];
  return async (_request, response) => {
    const text =
      component === speaker ? await registry.metrics() : `# See the metrics of ${speaker}.\n`;
    response.setHeader("content-type", registry.contentType);
    response.end(text);
  };
}

/** For the gateway and the BFFs, whose own ports are public. */
export function serveMetrics(host: Host, component: string): Promise<Dispose> {
  return serveHttp({
    address: host.addressOf(component, "metrics"),
    routes: { "/metrics": metricsRoute(host, component) },
    log: host.log.child({ component }),
  });
}
