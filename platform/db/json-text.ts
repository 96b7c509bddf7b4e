/** `JSON.stringify`, but a bigint is written as a string, since JSON has no 64-bit numbers. */
export function toJsonText(value: unknown): string {
  return JSON.stringify(value, (_key, item) => (typeof item === "bigint" ? String(item) : item));
}
