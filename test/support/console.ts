import { randomUUID } from "node:crypto";
import { parseSetCookie } from "cookie";
import { password } from "./commerce.js";

/** Opens a staff account, whose password is the one that `commerce` uses. */
export async function staffAccount(shop, ...roles: string[]) {
  const email = `${randomUUID()}@example.com`;
  const query = `mutation ($input: StaffAccountInput!) {
    createStaffAccount(input: $input) { customer { id } }
  }`;
  const variables = { input: { email, password, name: "Test Staff", roles } };
  const { data } = await shop.graphql(query, variables, shop.staffToken);
  return { id: data.createStaffAccount.customer.id, email, password };
}

export type ConsoleTab = ReturnType<typeof consoleTab>;

/** A client of the console's endpoints that keeps its cookie. */
export function consoleTab(webUrl: string, cookie = "") {
  const jar = { cookie, setCookies: [] };

  async function request(path: string, init: RequestInit = {}) {
    const headers = { cookie: jar.cookie, ...init.headers };
    const response = await fetch(new URL(`/console/${path}`, webUrl), { ...init, headers });
    for (const header of response.headers.getSetCookie()) {
      const { name, value } = parseSetCookie(header);
      jar.cookie = value ? `${name}=${value}` : "";
      jar.setCookies.push(header);
    }
    return response;
  }

  async function send(method: string, path: string, body?: unknown, given: object = {}) {
    const headers = { "content-type": "application/json", ...given };
    const response = await request(path, { method, headers, body: JSON.stringify(body) });
    return { status: response.status, ...(await response.json()) };
  }

  return Object.assign(jar, {
    request,
    send,
    signIn: ({ email }) => send("POST", "session", { email, password }),
    graphql: (query: string, variables?: object) => send("POST", "graphql", { query, variables }),
  });
}

export async function signedInTab(shop, ...roles: string[]) {
  const tab = consoleTab(shop.urlOf("bff-web"));
  await tab.signIn(await staffAccount(shop, ...roles));
  return tab;
}
