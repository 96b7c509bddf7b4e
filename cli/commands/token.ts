import { type StaffRole, staffRoles, staffRolesOf } from "#platform/auth/staff-roles";
import { SetupError } from "#platform/config/setup-error";
import { signStaffToken } from "../staff-token.js";
import { readTimeFlag } from "../time-flag.js";

export async function token(options: {
  dataDir: string;
  ttl: string;
  roles?: string;
}): Promise<void> {
  const { dataDir, ttl } = options;
  const roles = options.roles === undefined ? undefined : parseRoles(options.roles);
  // A token cannot be revoked, so its life has a limit.
  const lifeSeconds = readTimeFlag("--ttl", ttl, { least: "1s", most: "365d" });
  console.log(await signStaffToken({ dataDir, environment: process.env, lifeSeconds, roles }));
}

function parseRoles(text: string): StaffRole[] {
  const names = new Set(text.split(",").map((name) => name.trim().toUpperCase()));
  const roles = staffRolesOf([...names]);
  if (roles.length < names.size) {
    throw new SetupError(`--roles is not valid. Set it to any of ${staffRoles.join(",")}.`);
  }
  return roles;
}
