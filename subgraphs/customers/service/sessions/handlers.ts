import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import { z } from "zod";
import { anyone } from "#platform/auth/principal";
import { staffRoles } from "#platform/auth/staff-roles";
import { readSettings } from "#platform/config/settings";
import type { Runtime } from "#platform/domain/runtime";
import { clientAddressOf } from "#platform/limits/attempts";
import type { Call } from "#platform/rpc/call";
import { method } from "#platform/rpc/method";
import { idInput } from "#platform/validation/ids";
import { emailInput, idempotencyKeyInput, rawText, text } from "#platform/validation/text";
import { CartsService } from "#proto/carts/v1/carts_pb";
import { register } from "../open-account.js";
import { accountHolders } from "../own-account.js";
import { newPasswordInput, passwordInput } from "../passwords.js";
import { customersSettings } from "../settings.js";
import type { Tables } from "../tables.js";
import { changePassword } from "./change-password.js";
import { grantAccess } from "./grant-access.js";
import { createIdTokenVerifier } from "./id-tokens.js";
import { mergeGuestCart } from "./merge-guest-cart.js";
import { refreshSession } from "./refresh-session.js";
import { issueResetToken, requestPasswordReset, resetPassword } from "./reset-password.js";
import { type Session, signIn } from "./sign-in.js";
import { signInWithOidc } from "./sign-in-with-oidc.js";
import { deleteSessionOf } from "./store.js";

// Nothing about the cart may fail a sign-in, not even a broken id.
const guestCartIdInput = idInput.optional().catch(undefined);

export function createSessionHandlers(runtime: Runtime<Tables>) {
  const { database, environment, log } = runtime;
  const settings = readSettings(customersSettings, environment);
  const sessions = { database, lifeSeconds: settings.STOA_REFRESH_TOKEN_SECONDS };
  const access = { sign: runtime.signer(), lifeSeconds: settings.STOA_ACCESS_TOKEN_SECONDS };
  const carts = runtime.client(CartsService);
  const verifyIdToken = createIdTokenVerifier(settings, log);

  async function reply(session: Session) {
    return { session: await grantAccess(access, session) };
  }

  async function replyWithCart(session: Session, guestCartId: string | undefined, call: Call) {
    const granted = await grantAccess(access, session);
    const asCustomer = { ...call, token: granted.accessToken };
    // Only customers have carts of their own.
    const cartId =
      guestCartId && session.account.role === "customer"
        ? await mergeGuestCart({ carts, log }, guestCartId, asCustomer)
        : undefined;
    return { session: { ...granted, cartId } };
  }

  return {
    register: method({
      allow: anyone,
      input: z.object({
        email: emailInput,
        password: newPasswordInput,
        name: text(),
        guestCartId: guestCartIdInput,
      }),
      handle: async (input, call) =>
        replyWithCart(
          await register(sessions, input, clientAddressOf(call)),
          input.guestCartId,
          call,
        ),
    }),
    signIn: method({
      allow: anyone,
      input: z.object({
        email: emailInput,
        password: passwordInput,
        guestCartId: guestCartIdInput,
      }),
      handle: async (input, call) =>
        replyWithCart(
          await signIn(sessions, input, clientAddressOf(call)),
          input.guestCartId,
          call,
        ),
    }),
    signInWithOidc: method({
      allow: anyone,
      input: z.object({ idToken: rawText(16_384), guestCartId: guestCartIdInput }),
      async handle({ idToken, guestCartId }, call) {
        const session = await signInWithOidc(sessions, await verifyIdToken(idToken));
        return replyWithCart(session, guestCartId, call);
      },
    }),
    refreshSession: method({
      allow: anyone,
      input: z.object({ refreshToken: idInput, idempotencyKey: idempotencyKeyInput.optional() }),
      handle: async (input) => reply(await refreshSession(sessions, input)),
    }),
    signOut: method({
      allow: anyone,
      input: z.object({ refreshToken: idInput }),
      handle: ({ refreshToken }) => deleteSessionOf(database.sql, refreshToken),
    }),
    changePassword: method({
      allow: accountHolders,
      staff: staffRoles,
      input: z.object({ currentPassword: passwordInput, newPassword: newPasswordInput }),
      handle: async (input, { principal }) =>
        reply(await changePassword(sessions, { ...input, id: principal.id })),
    }),
    requestPasswordReset: method({
      allow: anyone,
      input: z.object({ email: emailInput }),
      handle: ({ email }, call) => requestPasswordReset(database, email, clientAddressOf(call)),
    }),
    issuePasswordResetToken: method({
      allow: ["service"],
      input: z.object({ resetId: idInput }),
      async handle({ resetId }) {
        const issued = await issueResetToken(database, resetId);
        return { ...issued, expiresAt: timestampFromDate(issued.expiresAt) };
      },
    }),
    resetPassword: method({
      allow: anyone,
      input: z.object({ token: idInput.trim(), password: newPasswordInput }),
      handle: async (input, call) =>
        reply(await resetPassword(sessions, input, clientAddressOf(call))),
    }),
  };
}
