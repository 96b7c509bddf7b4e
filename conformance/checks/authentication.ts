import { createPrivateKey } from "node:crypto";
import { Code } from "@connectrpc/connect";
import { generateKeys } from "#platform/auth/keys";
import { createTokenSigner } from "#platform/auth/tokens";
import { Skipped } from "../../cli/report.js";
import { type Check, expectCode } from "../expectations.js";
import { newId, type Target } from "../target.js";

export function authenticationChecks({ description, call, sign }: Target): Check[] {
  const grant = { role: "customer", id: newId(), lifeSeconds: 600 } as const;

  /** Even on an RPC that needs no token: a bad one must not pass as anonymous. */
  async function expectRefused(token: string | Promise<string>): Promise<void> {
    const headers = { authorization: `Bearer ${await token}` };
    await expectCode(Code.Unauthenticated, call(description.read, { headers }));
  }

  /** The header and claims of a good token, with another key's signature. */
  async function forge(): Promise<string> {
    const signElsewhere = createTokenSigner(createPrivateKey(generateKeys().signingKey));
    const [header, claims] = (await sign(grant)).split(".");
    const [, , signature] = (await signElsewhere(grant)).split(".");
    return [header, claims, signature].join(".");
  }

  function guarded() {
    if (!description.guarded) {
      throw new Skipped("the description has no guarded RPC.");
    }
    return description.guarded;
  }

  return [
    [
      "authentication: a good token is accepted",
      () => call({ ...description.read, as: "customer" }),
    ],
    ["authentication: a malformed token is refused", () => expectRefused("not-a-token")],
    [
      "authentication: an expired token is refused",
      () => expectRefused(sign({ ...grant, lifeSeconds: -600 })),
    ],
    ["authentication: a wrong signature is refused", () => expectRefused(forge())],
    ["authorization: the right role is let in", () => call(guarded())],
    [
      "authorization: no token is UNAUTHENTICATED",
      () => expectCode(Code.Unauthenticated, call({ ...guarded(), as: undefined })),
    ],
    [
      "authorization: another role is PERMISSION_DENIED",
      () => expectCode(Code.PermissionDenied, call({ ...guarded(), as: guarded().refuses })),
    ],
  ];
}
