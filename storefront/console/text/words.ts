const countries = new Intl.DisplayNames("en", { type: "region" });

export function countryName(code: string): string {
  return countries.of(code) ?? code;
}

/** Makes "Partially shipped" of PARTIALLY_SHIPPED. */
export function inWords(constant: string): string {
  return constant.charAt(0) + constant.slice(1).toLowerCase().replaceAll("_", " ");
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString()} ${noun}${count === 1 ? "" : "s"}`;
}
