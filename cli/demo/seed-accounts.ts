import { z } from "zod";
import { customer, customerAddress, staff } from "./data/shop.js";
import { createGatewayClient, type GatewayClient, userErrors } from "./gateway-client.js";

const session = `{ accessToken customer { addresses { id } } ${userErrors} }`;
const register = `mutation ($input: RegisterInput!) { register(input: $input) ${session} }`;
const signIn = `mutation ($input: SignInInput!) { signIn(input: $input) ${session} }`;

const saveAddress = `mutation ($input: AddressInput!) {
  saveAddress(input: $input) { ${userErrors} }
}`;

const createStaffAccount = `mutation ($input: StaffAccountInput!) {
  createStaffAccount(input: $input) { ${userErrors} }
}`;

const signedIn = z.object({
  accessToken: z.string(),
  customer: z.object({ addresses: z.array(z.unknown()) }),
});

export async function seedCustomer(gatewayUrl: string, password: string): Promise<void> {
  const guest = createGatewayClient(gatewayUrl);
  const payload =
    (await guest.mutate(register, { input: { ...customer, password } })) ??
    (await guest.mutate(signIn, { input: { email: customer.email, password } }));
  const { accessToken, customer: account } = signedIn.parse(payload);
  if (account.addresses.length === 0) {
    const shopper = createGatewayClient(gatewayUrl, accessToken);
    await shopper.mutate(saveAddress, { input: customerAddress });
  }
}

export async function seedStaff(operator: GatewayClient, password: string): Promise<void> {
  await operator.mutate(createStaffAccount, { input: { ...staff, password } });
}
