import { z } from "zod";

export type GatewayClient = ReturnType<typeof createGatewayClient>;

const patienceMs = 30_000;

const answer = z.object({
  data: z.record(z.string(), z.unknown()).nullish(),
  errors: z.array(z.object({ message: z.string() })).optional(),
});

const outcome = z.looseObject({
  userErrors: z.array(
    z.object({ code: z.string(), field: z.array(z.string()).nullable(), message: z.string() }),
  ),
});

export const userErrors = "userErrors { code field message }";

/** Runs operations of one root field each, and gives that field's value. */
export function createGatewayClient(url: string, token?: string) {
  async function query(operation: string, variables?: object): Promise<unknown> {
    const response = await fetch(url, {
      method: "POST",
      headers: {
        "content-type": "application/json",
        ...(token ? { authorization: `Bearer ${token}` } : {}),
      },
      body: JSON.stringify({ query: operation, variables }),
      signal: AbortSignal.timeout(patienceMs),
    });
    const { data, errors } = answer.parse(await response.json());
    if (errors || !data) {
      throw new Error(errors?.[0]?.message ?? `The gateway answered ${response.status}.`);
    }
    return Object.values(data)[0];
  }

  /** Throws at any UserError but TAKEN, which an earlier run explains and which gives undefined. */
  async function mutate(operation: string, variables: object): Promise<unknown> {
    const payload = outcome.parse(await query(operation, variables));
    const problem = payload.userErrors.find(({ code }) => code !== "TAKEN");
    if (problem) {
      const field = problem.field?.join(".");
      throw new Error(field ? `${field}: ${problem.message}` : problem.message);
    }
    return payload.userErrors.length === 0 ? payload : undefined;
  }

  return { query, mutate };
}
