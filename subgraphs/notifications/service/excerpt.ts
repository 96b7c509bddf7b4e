export const excerptBytes = 1024;

/** The start of what another server said, in a form that PostgreSQL can store. */
export function excerptOf(said: string | Uint8Array): string {
  return Buffer.from(said).subarray(0, excerptBytes).toString().replaceAll("\0", "\uFFFD");
}
