import { createHmac } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import type { Caller } from "#platform/front-door/options";
import type { GatewayClient } from "#platform/graphql/gateway-client";
import type { Call } from "#platform/rpc/call";
import type { Log } from "#platform/telemetry/log";
import { failure, hasCode } from "../error-codes.js";
import { RefreshSessionDocument, SignOutDocument } from "../operations.generated.js";
import type { SessionCookie } from "./cookie.js";
import { type Account, accountFrom, type SessionState, stillValid } from "./state.js";

export interface SessionParts {
  caller: Caller;
  cookie: SessionCookie;
  gateway: GatewayClient;
  log: Log;
}

/** One operation's view of a browser's session. */
export class Session {
  readonly #parts: SessionParts;
  /** What the browser has, unless that needs writing again in any case. */
  readonly #stored: SessionState | undefined;
  #state: SessionState;
  #refreshing: Promise<void> | undefined;

  constructor(parts: SessionParts, found: { state: SessionState; hasOldSecret: boolean }) {
    this.#parts = parts;
    this.#stored = found.hasOldSecret ? undefined : found.state;
    this.#state = stillValid(found.state);
  }

  get state(): Readonly<SessionState> {
    return this.#state;
  }

  get isCustomer(): boolean {
    return this.#state.account?.profile.isStaff === false;
  }

  /** Signed in, but with an access token that has expired and could not be replaced. */
  get isLapsed(): boolean {
    return (this.#state.account?.accessExpiresAt ?? Infinity) <= Date.now();
  }

  /** A WebSocket cannot set cookies. */
  get isWritable(): boolean {
    return this.#parts.caller.transport === "http";
  }

  /** Call it before doing anything whose outcome has to reach the cookie. */
  requireWritable(): void {
    if (!this.isWritable) {
      throw failure("BAD_REQUEST", "Send this mutation by HTTP: a WebSocket cannot set cookies.");
    }
  }

  update(change: SessionState): void {
    this.#state = { ...this.#state, ...change };
  }

  /** Signs in, in place of whoever was. A guest's cart and orders come along. */
  async begin(account: Account): Promise<void> {
    const before = this.#state.account;
    if (before && before.profile.id !== account.profile.id) {
      await this.end();
    } else {
      await this.#revoke();
    }
    this.update({ account });
  }

  /** The browser is signed out even if the customers domain cannot be told. */
  async end(): Promise<void> {
    await this.#revoke();
    this.#state = {};
  }

  /** Runs `send` with the account's token. If the gateway refuses that, it is replaced once. */
  async authorized<Result>(send: (call: Call) => Promise<Result>): Promise<Result> {
    const call = this.call();
    try {
      return await send(call);
    } catch (error) {
      if (hasCode(error, "UNAUTHENTICATED")) {
        await this.refresh();
        if (this.#state.account?.accessToken !== call.token) {
          return send(this.call());
        }
      }
      throw error;
    }
  }

  /** Throws if the session has lapsed: its owner must not be taken for a guest. */
  call(): Call {
    if (this.isLapsed) {
      throw this.isWritable
        ? failure("UNAVAILABLE", "The session cannot be renewed just now.")
        : failure("UNAUTHENTICATED", "Renew the session by any HTTP request, and connect again.");
    }
    return { ...this.#parts.caller.call, token: this.#state.account?.accessToken };
  }

  /** At most once for an operation, and never where the new refresh token could not be stored. */
  async refresh(): Promise<void> {
    const { account } = this.#state;
    if (account && this.isWritable) {
      this.#refreshing ??= this.#spend(account).catch((error) => this.#report("refresh", error));
    }
    await this.#refreshing;
  }

  /** The Set-Cookie header, if the session has changed. */
  async changedCookie(): Promise<string | undefined> {
    const isSame = isDeepStrictEqual(this.#state, this.#stored);
    return isSame ? undefined : this.#parts.cookie.write(this.#state);
  }

  async #spend({ refreshToken, refreshSecret }: Account): Promise<void> {
    const { gateway, caller } = this.#parts;
    // Every tab and instance works out the same key, and so is given the same successor.
    const idempotencyKey = createHmac("sha256", refreshSecret).update(refreshToken).digest("hex");
    const variables = { refreshToken, idempotencyKey };
    const { grant } = (await gateway.mutate(RefreshSessionDocument, variables, caller.call)).data;
    const account = accountFrom(grant, refreshSecret);
    if (account) {
      this.update({ account });
    } else if (grant?.userErrors.some(({ code }) => code === "BAD_CREDENTIALS")) {
      this.#state = {};
    }
  }

  async #revoke(): Promise<void> {
    const { gateway, caller } = this.#parts;
    const refreshToken = this.#state.account?.refreshToken;
    if (refreshToken) {
      await gateway
        .mutate(SignOutDocument, { refreshToken }, caller.call)
        .catch((error) => this.#report("sign-out", error));
    }
  }

  #report(step: string, error: unknown): void {
    const { log, caller } = this.#parts;
    log.warn({ requestId: caller.call.requestId, err: error }, `session ${step} failed`);
  }
}
