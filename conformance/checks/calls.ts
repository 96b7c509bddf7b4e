import type { Message } from "@bufbuild/protobuf";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { Code } from "@connectrpc/connect";
import { violationsOf } from "#platform/rpc/refusal";
import { largestRequestBytes } from "#platform/rpc/server";
import type { Protocol } from "#platform/rpc/settings";
import { type Check, expectCode, expectMatch } from "../expectations.js";
import type { Target } from "../target.js";

// The highest field number, which no message is likely to use.
const unknownField = 2 ** 29 - 1;

export function callChecks(target: Target): Check[] {
  const { description, call } = target;
  const within = (timeout: string) =>
    call(description.read, { headers: { "grpc-timeout": timeout } });
  const padded = (bytes: number) =>
    call(description.read, { edit: (request) => pad(request, bytes) });
  return [
    ...description.protocols.flatMap((protocol): Check[] => [
      [`${protocol}: a read is answered`, () => call(description.read, { protocol })],
      [`${protocol}: bad input names its field`, () => expectViolation(target, protocol)],
    ]),
    ["deadline: one that can be met is met", () => within("10S")],
    [
      "deadline: one that has passed is DEADLINE_EXCEEDED",
      () => expectCode(Code.DeadlineExceeded, within("1n")),
    ],
    ["size: a request just under 4 MiB is answered", () => padded(largestRequestBytes - 65_536)],
    [
      "size: a request over 4 MiB is RESOURCE_EXHAUSTED",
      () => expectCode(Code.ResourceExhausted, padded(largestRequestBytes)),
    ],
  ];
}

async function expectViolation({ description: { invalid }, call }: Target, protocol: Protocol) {
  const error = await expectCode(Code.InvalidArgument, call(invalid, { protocol }));
  expectMatch(violationsOf(error), [{ code: "INVALID", field: invalid.field }]);
}

/** A field that the service does not know adds size, and leaves the request valid. */
function pad(request: Message, bytes: number): void {
  const data = new BinaryWriter().bytes(new Uint8Array(bytes)).finish();
  request.$unknown = [{ no: unknownField, wireType: WireType.LengthDelimited, data }];
}
