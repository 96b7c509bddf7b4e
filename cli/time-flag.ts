import { SetupError } from "#platform/config/setup-error";

const secondsIn: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400 };

/** Reads a flag that takes a time, such as 90s, 15m, 12h or 30d, as seconds. */
export function readTimeFlag(
  flag: string,
  given: string,
  { least, most }: { least: string; most: string },
): number {
  const seconds = secondsOf(given);
  if (!(seconds >= secondsOf(least) && seconds <= secondsOf(most))) {
    const remedy = `Set it to a time from ${least} to ${most}, such as 15m.`;
    throw new SetupError(`${flag} is not valid. ${remedy}`);
  }
  return seconds;
}

/** A number alone counts seconds. */
function secondsOf(text: string): number {
  const [, count, unit = "s"] = /^(\d+)([smhd])?$/.exec(text) ?? [];
  return Number(count) * (secondsIn[unit] ?? Number.NaN);
}
