import type { BaseContext, Source } from "#platform/front-door/options";
import type { Host } from "#platform/runtime/host";
import type { Log } from "#platform/telemetry/log";
import { startApollo } from "./apollo-gateway.js";
import { withCompiledPlans } from "./execution/plan-runner.js";
import { connectSubgraphs } from "./subgraphs.js";
import { createSubscriber } from "./subscriptions.js";

/** Runs operations on one supergraph. Rejects if Apollo cannot load it. */
export async function createSource(
  supergraphSdl: string,
  { host, log }: { host: Host; log: Log },
): Promise<Source<BaseContext>> {
  const subgraphs = await connectSubgraphs(host, supergraphSdl);
  const { schema, run: runOnApollo } = await startApollo(supergraphSdl, log);
  const run = withCompiledPlans(runOnApollo, { schema, log });
  return {
    schema,
    execute: (operation, { call }) =>
      run(operation, { call, fetch: (name, request) => subgraphs.fetch(name, request, call) }),
    subscribe: createSubscriber({ supergraphSdl, schema, subgraphs, log }),
  };
}
