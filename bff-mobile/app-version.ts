import { GraphQLError } from "graphql";

export const versionHeader = "apollographql-client-version";

/**
 * Numbers, then perhaps a suffix. Apollo's iOS client appends the build, as in 2.1.0-345, so only
 * a suffix that starts with a letter marks a pre-release.
 */
const versionPattern = /^v?(?<numbers>\d+(?:\.\d+)*)(?:(?<preRelease>-[a-z])|[-+ ]|$)/i;

/** A client that gives no version, such as an explorer, is not an old app and is served. */
export function checkAppVersion(version: string | undefined, minimum: string | undefined): void {
  if (minimum && version && !isAtLeast(version, minimum)) {
    throw new GraphQLError(`This app is out of date. Update it to version ${minimum} or later.`, {
      extensions: { code: "UPGRADE_REQUIRED", minimumVersion: minimum },
    });
  }
}

/** False for what cannot be read as a version. */
export function isAtLeast(version: string, minimum: string): boolean {
  const { numbers, preRelease } = versionPattern.exec(version.trim())?.groups ?? {};
  if (!numbers) {
    return false;
  }
  const given = numbers.split(".").map(Number);
  const least = minimum.split(".").map(Number);
  const length = Math.max(given.length, least.length);
  const gaps = Array.from({ length }, (_gap, index) => (given[index] ?? 0) - (least[index] ?? 0));
  const deciding = gaps.find((gap) => gap !== 0);
  return deciding === undefined ? !preRelease : deciding > 0;
}
