import type { SignToken } from "./tokens.js";

const lifeSeconds = 600;

/** Gives a domain's own credentials, renewed when half their life has passed. */
export function createServiceToken(domain: string, sign: SignToken): () => Promise<string> {
  let current: { token: Promise<string>; renewAt: number } | undefined;
  return () => {
    if (!current || current.renewAt <= Date.now()) {
      current = {
        token: sign({ role: "service", id: domain, lifeSeconds }),
        renewAt: Date.now() + (lifeSeconds / 2) * 1000,
      };
    }
    return current.token;
  };
}
