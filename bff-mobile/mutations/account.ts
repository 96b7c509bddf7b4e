import {
  MarkNotificationsReadDocument,
  RefreshSessionDocument,
  RegisterDocument,
  SaveAddressDocument,
  SignInDocument,
  SignOutDocument,
  WriteReviewDocument,
} from "../operations.generated.js";
import type { MutationResolvers } from "../types.generated.js";
import { toFlatPayload, toPayload } from "./payload.js";

export const accountMutations = {
  async register(_root, { idempotencyKey, name, ...credentials }, { gateway, call }) {
    const input = { ...credentials, name };
    const { register } = (await gateway.mutate(RegisterDocument, { input }, call)).data;
    if (!register?.userErrors.some(({ code }) => code === "TAKEN")) {
      return toFlatPayload(register, { idempotencyKey });
    }
    // A replay finds its own account. The password shows that, as it would in any sign-in.
    const { signIn } = (await gateway.mutate(SignInDocument, { input: credentials }, call)).data;
    return toFlatPayload(signIn?.accessToken ? signIn : register, { idempotencyKey });
  },
  async signIn(_root, { idempotencyKey, ...input }, { gateway, call }) {
    const { data } = await gateway.mutate(SignInDocument, { input }, call);
    return toFlatPayload(data.signIn, { idempotencyKey });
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
    return toPayload(data.saveAddress, args);
  },
  async writeReview(_root, { idempotencyKey, ...input }, { gateway, call }) {
    const { data } = await gateway.mutate(WriteReviewDocument, { input }, call);
    return toFlatPayload(data.writeReview, { idempotencyKey });
  },
  async markNotificationsRead(_root, args, { gateway, call }) {
    const { data } = await gateway.mutate(MarkNotificationsReadDocument, args, call);
    return toPayload(data.markNotificationsRead, args);
  },
} satisfies MutationResolvers;
