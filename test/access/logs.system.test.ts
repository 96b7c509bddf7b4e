import { afterAll, beforeAll, expect, it } from "vitest";
import { CustomersService } from "#proto/customers/v1/customers_pb";
import { behindProxy, from, postJson } from "#test/clients";
import { commerce } from "#test/commerce";
import { type Shop, startShop } from "#test/shop";

const email = "zenobia.quill@example.com";
const name = "Zenobia Quill";
const [password, wrongPassword, newPassword] = [
  "first pass 7731",
  "wrong pass 7732",
  "next pass 7733",
];
const address = {
  name,
  line1: "77 Marrowbone Lane",
  city: "Ottery",
  postalCode: "EX11 1AA",
  country: "GB",
};
const clientAddress = "198.51.100.77";

let shop: Shop;

beforeAll(async () => {
  shop = await startShop({
    apart: ["customers"],
    environment: { ...behindProxy, STOA_LOG_LEVEL: "debug" },
  });
});
afterAll(() => shop.dispose());

async function useAccount(): Promise<{ token: string; secrets: string[] }> {
  const customers = shop.rpc(CustomersService, shop.serviceToken);
  const { send } = commerce(shop);
  const register = () =>
    send("register", "RegisterInput", { email, password, name }, "accessToken refreshToken");
  const { accessToken, refreshToken } = await register();
  expect((await register()).userErrors).toMatchObject([{ code: "TAKEN" }]);
  const query = `mutation { signIn(input: { email: "${email}", password: "${wrongPassword}" }) { accessToken } }`;
  await postJson(shop.urlOf("gateway"), { query }, from(clientAddress));
  await send("signIn", "SignInInput", { email, password }, "accessToken");
  const refreshed = (await customers.refreshSession({ refreshToken })).session;

  await customers.requestPasswordReset({ email });
  const [{ id: resetId }] = await shop.sql("customers", "select id from password_resets");
  const { token } = await customers.issuePasswordResetToken({ resetId });
  const { session } = await customers.resetPassword({ token, password: newPassword });
  const secrets = [accessToken, refreshToken, refreshed.refreshToken, token, session.refreshToken];
  return { token: session.accessToken, secrets };
}

async function checkOut(token: string): Promise<string[]> {
  const store = commerce(shop);
  await store.openForBusiness();
  await store.saveAddress(token, address);
  const lines = [[await store.variant(), 1]];
  const order = await store.buy(lines, { token, shippingAddress: address });
  const cartId = await store.cart(lines);
  const declined = await store.checkout(cartId, {
    email,
    shippingAddress: address,
    pay: "decline",
  });
  await store.until(declined.order?.id ?? order.id, ({ status }) => status !== "PENDING");
  await store.ship(order.id);
  return [order.orderToken, cartId];
}

async function useApiKey(): Promise<string[]> {
  const staff = shop.rpc(CustomersService, shop.staffToken);
  const input = { name: "Warehouse", roles: ["VIEWER"] };
  const { secret } = await commerce(shop).asStaff("createApiKey", "ApiKeyInput", input, "secret");
  return [secret, (await staff.exchangeApiKey({ secret })).accessToken];
}

async function fail(token: string): Promise<void> {
  const signIn = "mutation ($input: SignInInput!) { signIn(input: $input) { accessToken } }";
  await shop.graphql(signIn, { input: { email, password, name } });
  await shop.graphql(`mutation { signIn(input: { email: "${email}" password "${password}"`);
  await shop.graphql("{ me { email } }", {}, `${token}x`);
  // PostgreSQL quotes the whole row when it breaks a constraint.
  await shop.sql("customers", "alter table accounts add check (version < 0) not valid");
  const rename = `mutation { updateProfile(input: { name: "${name} II" }) { customer { id } } }`;
  const { errors } = await shop.graphql(rename, {}, token);
  expect(errors).toMatchObject([{ extensions: { code: "INTERNAL_SERVER_ERROR" } }]);
  await shop.stop("customers");
  const outage = await shop.graphql(signIn, { input: { email, password } });
  expect(outage.errors).toMatchObject([{ extensions: { code: "UNAVAILABLE" } }]);
}

it("logs no secret and no personal data, even at debug level", { timeout: 120_000 }, async () => {
  const { token, secrets } = await useAccount();
  secrets.push(token, ...(await checkOut(token)), ...(await useApiKey()));
  await fail(token);

  const messages = shop.logs.map(({ msg }) => msg);
  expect(messages).toEqual(expect.arrayContaining(["rpc", "sql", "rpc failed"]));
  const { STOA_SESSION_SECRET, STOA_NATS_URL, STOA_CUSTOMERS_DATABASE_URL } = shop.environment;
  const passwords = [STOA_NATS_URL, STOA_CUSTOMERS_DATABASE_URL].map(
    (url) => new URL(url).password,
  );
  const forbidden = [
    ...[email, name, address.line1, address.city, address.postalCode, clientAddress],
    ...[password, wrongPassword, newPassword, "$argon2", "PRIVATE KEY", shop.staffToken],
    ...[STOA_SESSION_SECRET, ...passwords, ...secrets],
  ];
  const lines = shop.logs.map((entry) => JSON.stringify(entry));
  expect(lines.filter((line) => forbidden.some((text) => line.includes(text)))).toEqual([]);
});
