import { createClient } from "graphql-ws";
import { WebSocket } from "ws";

/** A client of one GraphQL endpoint, over real sockets. */
export function graphqlClient(url: string) {
  /** The whole result, errors and all. */
  async function graphql(query: string, variables?: object, token?: string) {
    const response = await fetch(url, {
      method: "POST",
      headers: {
        "content-type": "application/json",
        ...(token ? { authorization: `Bearer ${token}` } : {}),
      },
      body: JSON.stringify({ query, variables }),
    });
    return response.json();
  }

  /** The value of the operation's first field. Any GraphQL error fails the test. */
  async function field(query: string, variables?: object, token?: string) {
    const { data, errors } = await graphql(query, variables, token);
    if (errors) {
      throw new Error(`Expected no errors, but got ${JSON.stringify(errors)}`);
    }
    return Object.values(data)[0];
  }

  /** As `field`, for a mutation that must have no userErrors. It has to select them. */
  async function mutate(query: string, variables?: object, token?: string) {
    const payload = await field(query, variables, token);
    if (payload.userErrors.length > 0) {
      throw new Error(`Expected no userErrors, but got ${JSON.stringify(payload.userErrors)}`);
    }
    return payload;
  }

  function subscribe(query: string, variables?: Record<string, unknown>, token?: string) {
    const client = createClient({
      url: url.replace(/^http/, "ws"),
      webSocketImpl: WebSocket,
      retryAttempts: 0,
      connectionParams: token ? { authorization: `Bearer ${token}` } : {},
    });
    const results = client.iterate({ query, variables });
    const seen = [];

    /** The next result, or undefined once the stream is complete. */
    async function next() {
      const { value } = await results.next();
      seen.push(...(value ? [value] : []));
      return value;
    }

    /** Reads on until the first field's value passes the test, and gives that value. */
    async function until(passes) {
      for (let result = await next(); result; result = await next()) {
        const [value] = Object.values(result.data);
        if (passes(value)) {
          return value;
        }
      }
      throw new Error(`The stream ended after ${JSON.stringify(seen)}`);
    }

    return { next, until, seen, close: () => client.dispose() };
  }

  return { graphql, field, mutate, subscribe };
}

export type GraphqlClient = ReturnType<typeof graphqlClient>;

/** For selections: `${userErrors}`. */
export const userErrors = "userErrors { code field message }";
