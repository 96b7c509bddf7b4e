/** Splits at commas. As in WooCommerce, a backslash keeps the comma after it in its item. */
export function splitList(text: string): string[] {
  const items = text.match(/(?:\\[,\\]|[^,])+/g) ?? [];
  return items.map((item) => item.replace(/\\([,\\])/g, "$1").trim()).filter(Boolean);
}

export function joinList(items: string[]): string {
  return items.map((item) => item.replace(/[,\\]/g, "\\$&")).join(", ");
}
