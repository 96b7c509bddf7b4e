import type { AttemptLimit } from "#platform/limits/attempts";

const windowSeconds = 900;

/**
 * One client runs out of tries on an account long before the account does, so it shuts nobody else
 * out. Many together can, for a short while, but never from where the owner has signed in before.
 */
export function signInLimits(attempt: {
  email: string;
  address: string;
  isKnown: boolean;
}): AttemptLimit[] {
  const { email, address, isKnown } = attempt;
  const what = "failed sign-ins";
  const ofClient = [
    { what, subject: `pair ${address} ${email}`, most: 10, windowSeconds },
    { what, subject: `client ${address}`, most: 100, windowSeconds },
  ];
  const ofAccount = { what, subject: `account ${email}`, most: 30, windowSeconds: 300 };
  return isKnown ? ofClient : [...ofClient, ofAccount];
}

/** A stolen access token must not be a way to guess its account's password. */
export function confirmationLimit(accountId: string): AttemptLimit {
  return { what: "wrong passwords", subject: accountId, most: 10, windowSeconds };
}

export function resetRequestLimit(address: string): AttemptLimit {
  return { what: "password reset requests", subject: address, most: 30, windowSeconds };
}

export function resetGuessLimit(address: string): AttemptLimit {
  return { what: "wrong reset tokens", subject: address, most: 20, windowSeconds };
}

export function apiKeyGuessLimit(address: string): AttemptLimit {
  return { what: "wrong API keys", subject: address, most: 20, windowSeconds };
}
