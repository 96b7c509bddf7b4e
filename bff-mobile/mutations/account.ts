import {
  MarkNoticesReadDocument,
  RefreshSessionDocument,
  RegisterDocument,
  SaveAddressDocument,
  SignInDocument,
  SignOutDocument,
  WriteReviewDocument,
} from "../operations.generated.js";
import type { MutationResolvers } from "../types.generated.js";
import { toPayload } from "../user-errors.js";

export const accountMutations = {
  async register(_root, { clientKey, name, ...credentials }, { gateway, call }) {
    const input = { ...credentials, name };
    const { register } = (await gateway.mutate(RegisterDocument, { input }, call)).data;
    if (!register?.userErrors.some(({ code }) => code === "TAKEN")) {
      return toPayload(register, { clientKey });
    }
    // A replay finds its own account. The password shows that, as it would in any sign-in.
    const { signIn } = (await gateway.mutate(SignInDocument, { input: credentials }, call)).data;
    return toPayload(signIn?.accessToken ? signIn : register, { clientKey });
  },
  async signIn(_root, { clientKey, ...input }, { gateway, call }) {
    const { data } = await gateway.mutate(SignInDocument, { input }, call);
    return toPayload(data.signIn, { clientKey });
  },
  async refreshSession(_root, args, { gateway, call }) {
    const { data } = await gateway.mutate(RefreshSessionDocument, args, call);
    return toPayload(data.refreshSession, args);
  },
  async signOut(_root, args, { gateway, call }) {
    const { data } = await gateway.mutate(SignOutDocument, args, call);
    return toPayload(data.signOut, args);
  },
  async saveAddress(_root, args, { gateway, call }) {
    const { data } = await gateway.mutate(SaveAddressDocument, args, call);
    return toPayload(data.saveAddress, args, { input: "address" });
  },
  async writeReview(_root, { clientKey, ...input }, { gateway, call }) {
    const { data } = await gateway.mutate(WriteReviewDocument, { input }, call);
    return toPayload(data.writeReview, { clientKey });
  },
  async markNoticesRead(_root, args, { gateway, call }) {
    const { data } = await gateway.mutate(MarkNoticesReadDocument, args, call);
    return toPayload(data.markNotificationsRead, args);
  },
} satisfies MutationResolvers;
