import { z } from "zod";
import type { Endpoint } from "../load/endpoint.js";
import { accepted, address, userErrors } from "./checkout.js";

export type Customer = Awaited<ReturnType<typeof register>>;

/** Makes a customer who has one address. */
export async function register(gateway: Endpoint, email: string) {
  const { session } = await gateway.ask({
    query: `mutation ($input: RegisterInput!) {
      session: register(input: $input) { accessToken customer { id } ${userErrors} }
    }`,
    variables: { input: { email, password: "a long test password", name: address.name } },
    data: z.object({
      session: accepted.extend({ accessToken: z.string(), customer: z.object({ id: z.string() }) }),
    }),
  });
  const token = session.accessToken;
  const addressId = await saveAddress(gateway, { token, line1: address.line1 });
  return { id: session.customer.id, token, addressId };
}

export async function saveAddress(
  gateway: Endpoint,
  { token, addressId, line1 }: { token: string; addressId?: string; line1: string },
): Promise<string> {
  const { saved } = await gateway.ask({
    query: `mutation ($id: ID, $input: AddressInput!) {
      saved: saveAddress(id: $id, input: $input) { savedAddress { id } ${userErrors} }
    }`,
    variables: { id: addressId, input: { ...address, line1 } },
    token,
    data: z.object({ saved: accepted.extend({ savedAddress: z.object({ id: z.string() }) }) }),
  });
  return saved.savedAddress.id;
}
