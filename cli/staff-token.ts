import { signingSettings } from "#platform/auth/keys";
import { operatorId } from "#platform/auth/principal";
import type { StaffRole } from "#platform/auth/staff-roles";
import { createTokenSigner, type SignToken } from "#platform/auth/tokens";
import { type Environment, readSettings } from "#platform/config/settings";
import { SetupError } from "#platform/config/setup-error";
import { checkFormat } from "./data/directory.js";
import { findLauncher } from "./data/lock.js";
import { secretsFile } from "./data/secrets.js";

/** Signs a token for whoever operates the shop. The shop need not be running. */
export function signStaffToken(options: {
  dataDir: string;
  environment: Environment;
  lifeSeconds: number;
  roles?: StaffRole[];
}): Promise<string> {
  const { lifeSeconds, roles } = options;
  return operatorSigner(options)({ role: "staff", id: operatorId, staffRoles: roles, lifeSeconds });
}

/** Signs with the key that the environment gives, or else with the data directory's. */
export function operatorSigner(options: { dataDir: string; environment: Environment }): SignToken {
  const { STOA_SIGNING_KEY } = readSettings(signingSettings, {
    STOA_SIGNING_KEY: options.environment.STOA_SIGNING_KEY || storedKey(options.dataDir),
  });
  return createTokenSigner(STOA_SIGNING_KEY);
}

function storedKey(dataDir: string): string {
  checkFormat(dataDir);
  if (findLauncher(dataDir)?.hasGivenKey) {
    throw new SetupError("This shop was started with STOA_SIGNING_KEY. Set it here too.");
  }
  const secrets = secretsFile(dataDir).read();
  if (!secrets) {
    throw new SetupError(
      `There is no shop in ${dataDir}. Run \`stoa up\` first, or set --data or STOA_SIGNING_KEY.`,
    );
  }
  return secrets.signingKey;
}
