import type { Answer } from "#platform/graphql/gateway-client";
import {
  ChangePasswordDocument,
  EraseMyAccountDocument,
  type GrantFragment,
  RegisterDocument,
  RequestPasswordResetDocument,
  ResetPasswordDocument,
  SignInDocument,
} from "../operations.generated.js";
import type { Session } from "../session/session.js";
import { accountFrom } from "../session/state.js";
import type { Resolvers } from "../types.generated.js";

export const signInResolvers: Resolvers = {
  Mutation: {
    register: (_root, { input }, { session, shop }) =>
      signInBy(session, (guestCartId) =>
        shop.asAnyone.mutate(RegisterDocument, { input: { ...input, guestCartId } }),
      ),
    signIn: (_root, { input }, { session, shop }) =>
      signInBy(session, (guestCartId) =>
        shop.asAnyone.mutate(SignInDocument, { input: { ...input, guestCartId } }),
      ),
    resetPassword: (_root, args, { session, shop }) =>
      signInBy(session, () => shop.asAnyone.mutate(ResetPasswordDocument, args)),
    changePassword: (_root, args, { session, shop }) =>
      signInBy(session, () => shop.asVisitor.mutate(ChangePasswordDocument, args)),
    requestPasswordReset: async (_root, args, { shop }) =>
      (await shop.asAnyone.mutate(RequestPasswordResetDocument, args)).data.payload,
    async signOut(_root, _args, { session }) {
      session.requireWritable();
      await session.end();
      return { userErrors: [] };
    },
    async eraseMyAccount(_root, args, { session, shop }) {
      session.requireWritable();
      const { payload } = (await shop.asVisitor.mutate(EraseMyAccountDocument, args)).data;
      if (payload?.userErrors.length === 0) {
        await session.end();
      }
      return payload;
    },
  },
};

async function signInBy(
  session: Session,
  send: (guestCartId?: string) => Promise<Answer<{ grant: GrantFragment | null }>>,
) {
  session.requireWritable();
  const { cart, account: before } = session.state;
  const { grant } = (await send(cart?.isGuest && !before ? cart.id : undefined)).data;
  const account = accountFrom(grant);
  if (account) {
    await session.begin(account);
  }
  if (grant?.cartId) {
    session.update({ cart: { id: grant.cartId, isGuest: !session.isCustomer } });
  }
  return { userErrors: grant?.userErrors ?? [] };
}
