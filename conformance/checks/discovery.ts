import { Code, createClient } from "@connectrpc/connect";
import {
  Health,
  HealthCheckResponse_ServingStatus as Status,
} from "../../proto/gen/grpc/health/v1/health_pb.js";
import { ServerReflection } from "../../proto/gen/grpc/reflection/v1/reflection_pb.js";
import { type Check, expectCode, expectMatch } from "../expectations.js";
import { callTimeoutMs, type Target } from "../target.js";

const limit = { timeoutMs: callTimeoutMs };

export function discoveryChecks(target: Target): Check[] {
  const health = createClient(Health, target.transport("grpc"));
  return [
    [
      "health: the server and the service are SERVING",
      async () => {
        for (const service of ["", target.service.typeName]) {
          expectMatch(Status[(await health.check({ service }, limit)).status], "SERVING");
        }
      },
    ],
    [
      "health: an unknown service is NOT_FOUND",
      () => expectCode(Code.NotFound, health.check({ service: "no.such.Service" }, limit)),
    ],
    ["reflection: the service is listed", () => expectListed(target)],
  ];
}

async function expectListed({ transport, service }: Target): Promise<void> {
  async function* ask() {
    yield { messageRequest: { case: "listServices", value: "" } } as const;
  }
  const listed: string[] = [];
  const replies = createClient(ServerReflection, transport("grpc")).serverReflectionInfo(
    ask(),
    limit,
  );
  for await (const { messageResponse: answer } of replies) {
    if (answer.case === "listServicesResponse") {
      listed.push(...answer.value.service.map(({ name }) => name));
    }
  }
  if (!listed.includes(service.typeName)) {
    throw new Error(`Expected ${service.typeName}, but got ${JSON.stringify(listed)}.`);
  }
}
