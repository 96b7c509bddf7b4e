import { type StaffRole, staffRoles, staffRolesOf } from "#platform/auth/staff-roles";
import { SetupError } from "#platform/config/setup-error";
import { signStaffToken } from "../staff-token.js";

const day = 86_400;
const secondsIn: Record<string, number> = { s: 1, m: 60, h: 3600, d: day };

export async function token(options: {
  dataDir: string;
  ttl: string;
  roles?: string;
}): Promise<void> {
  const { dataDir, ttl } = options;
  const roles = options.roles === undefined ? undefined : parseRoles(options.roles);
  const lifeSeconds = parseLife(ttl);
  console.log(await signStaffToken({ dataDir, environment: process.env, lifeSeconds, roles }));
}

/** A number alone counts seconds. A token cannot be revoked, so its life has a limit. */
function parseLife(text: string): number {
  const [, count = "0", unit = "s"] = /^(\d+)([smhd])?$/.exec(text) ?? [];
  const seconds = Number(count) * (secondsIn[unit] ?? 0);
  if (seconds < 1 || seconds > 365 * day) {
    throw new SetupError("--ttl is not valid. Set it to a time from 1s to 365d, such as 15m.");
  }
  return seconds;
}

function parseRoles(text: string): StaffRole[] {
  const names = new Set(text.split(",").map((name) => name.trim().toUpperCase()));
  const roles = staffRolesOf([...names]);
  if (roles.length < names.size) {
    throw new SetupError(`--roles is not valid. Set it to any of ${staffRoles.join(",")}.`);
  }
  return roles;
}
