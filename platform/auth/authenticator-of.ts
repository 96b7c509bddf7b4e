import { readSettings } from "../config/settings.js";
import { perHost } from "../runtime/host.js";
import { verifyingSettings } from "./keys.js";
import { createAuthenticator } from "./tokens.js";

export const authenticatorOf = perHost(({ environment }) =>
  createAuthenticator(readSettings(verifyingSettings, environment).STOA_PUBLIC_KEYS),
);
