// A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
// Text that already has apostrophes there gains one more, so that taking one off is always right.
const formula = /^'*\s*[=+\-@＝＋－＠]/;

// A spreadsheet would drop the zeros of 007, and turn a long number or 12E3 into 1.2E+4.
const mangledCode = /^(?:'|0\d+$|\d{12,}$|\d+e\d+$)/i;

export function guardText(text: string): string {
  return formula.test(text) ? `'${text}` : text;
}

export function unguardText(cell: string): string {
  return cell.startsWith("'") && formula.test(cell) ? cell.slice(1) : cell;
}

export function guardCode(code: string): string {
  return mangledCode.test(code) ? `'${code}` : guardText(code);
}

/** Shopify's own exports put an apostrophe before numeric SKUs. */
export function unguardCode(cell: string): string {
  return cell.replace(/^'/, "");
}
