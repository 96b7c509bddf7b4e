import { fromBinary } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import { createNatsBus } from "#platform/events/nats-bus";
import { createLog } from "#platform/telemetry/log";
import { LoyaltyService } from "#proto/loyalty/v1/loyalty_pb";
import { OrderChangedSchema } from "#proto/orders/v1/order_pb";
import { Health } from "../../proto/gen/grpc/health/v1/health_pb.js";
import { serveGrpcOnly } from "./servers.js";

/**
 * Right on the happy path over gRPC, and wrong everywhere else. It reads no token, deadline or
 * trace, has no size limit, reflection or error details, and applies every event that it gets.
 */
export async function serveFaultyLoyalty(natsUrl: string) {
  const points = new Map<string, bigint>();
  const bus = createNatsBus({ url: natsUrl, log: createLog("silent") });
  const stopConsuming = bus.consume({
    name: "faulty-loyalty",
    type: OrderChangedSchema.typeName,
    async handle({ data }) {
      const { customerId, lines } = fromBinary(OrderChangedSchema, data).order;
      const { total, refunded } = lines[0];
      const worth = (total?.minorUnits ?? 0n) / 100n;
      const before = points.get(customerId);
      points.set(
        customerId,
        refunded ? worth - refunded.minorUnits / 100n : (before ?? 0n) + worth,
      );
    },
  });
  const { server, url, stop } = await serveGrpcOnly((router) => {
    router.service(Health, { check: () => ({ status: 2 }) });
    router.service(LoyaltyService, {
      batchGetAccounts: ({ customerIds }) => ({
        accounts: customerIds.map((id) => ({ customerId: id, points: points.get(id) })),
      }),
      batchListEntries: () => Promise.reject(new ConnectError("Bad.", Code.InvalidArgument)),
      exportEntries: () => ({}),
    });
  });
  server.prependListener("request", ({ headers }) => {
    headers["grpc-timeout"] = undefined;
  });
  return {
    url,
    async stop() {
      stop();
      await stopConsuming();
      await bus.dispose();
    },
  };
}
