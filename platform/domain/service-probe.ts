import { create } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { Health } from "../../proto/gen/grpc/health/v1/health_pb.js";
import { dialService } from "../discovery/balanced-channel.js";
import { newCall } from "../rpc/call.js";
import type { Channel } from "../rpc/channel.js";
import type { Host } from "../runtime/host.js";
import { vitalsPatienceMs } from "../telemetry/vitals.js";

/** Has a channel of its own: through a breaker, a quick health check would pass for a recovery. */
export function createServiceProbe(host: Host, domain: string): () => Promise<true> {
  const { check } = Health.method;
  let channel: Channel | undefined;

  function open(): Channel {
    const opened = dialService(host, domain);
    host.onDispose(opened.dispose);
    return opened;
  }

  return async () => {
    channel ??= open();
    const call = newCall({ deadline: Date.now() + vitalsPatienceMs });
    await channel.unary(check, create(check.input), call).catch((error) => {
      // A service need not have a health check. It has answered.
      if (ConnectError.from(error).code !== Code.Unimplemented) {
        throw error;
      }
    });
    return true;
  };
}
