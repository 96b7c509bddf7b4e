import { createHttpRoute } from "#platform/front-door/http-route";
import { createHttpStreams } from "#platform/front-door/http-streams";
import { graphOf } from "#platform/graphql/graph-of";
import { readLimits } from "#platform/graphql/limits";
import type { Route } from "#platform/http/server";
import type { Host } from "#platform/runtime/host";
import type { Sessions } from "../session/sessions.js";
import { createStaffPipeline, type StaffContext } from "./staff-pipeline.js";
import { ownOriginOnly } from "./staff-sessions.js";

/** The gateway's graph, as the staff member whose cookie came with the request. */
export async function createGraphqlRoute(options: {
  host: Host;
  sessions: Sessions;
}): Promise<Route> {
  const { host, sessions } = options;
  const limits = readLimits(host.environment);
  const graph = await graphOf(host, "gateway");
  const streams = createHttpStreams();
  host.lifecycle.on("draining", streams.dispose);
  return createHttpRoute<StaffContext>(
    {
      host,
      cors: ownOriginOnly,
      createContext: async (caller) => ({
        call: caller.call,
        session: await sessions.open(caller),
      }),
      beforeSend: ({ context, response }) => sessions.save(context.session, response),
    },
    { pipeline: createStaffPipeline({ graph, limits, log: host.log }), streams, limits },
  );
}
