const localSigns: Record<string, string[]> = {
  CHF: ["fr", "sfr"],
  CNY: ["元", "rmb"],
  INR: ["rs"],
  JPY: ["円"],
  KRW: ["원"],
};

const signsByCurrency = new Map<string, Set<string>>();

/** "-$5" gives "-5" and "$". A round price's ",-" is dropped. */
export function splitSign(text: string): { amount: string; signs: string[] } {
  const [, minus = "", before = "", amount = text, after = ""] =
    /^(-?)([\p{L}\p{Sc}][\p{L}\p{Sc} ]{0,7}(?:(?<=\p{L})\.)?)?\s*(-?[.,]?\d(?:.{0,40}\d)?)(?:[.,]-)?\s*([\p{L}\p{Sc}][\p{L}\p{Sc} .]{0,7})?$/u.exec(
      text,
    ) ?? [];
  return { amount: minus + amount, signs: `${before} ${after}`.split(" ").filter(Boolean) };
}

export function isSignOf(currency: string, sign: string): boolean {
  const signs = signsByCurrency.get(currency) ?? new Set(signsOf(currency).map(comparable));
  signsByCurrency.set(currency, signs);
  return signs.has(comparable(sign));
}

function signsOf(currency: string): string[] {
  const symbols = (["symbol", "narrowSymbol"] as const).flatMap((currencyDisplay) =>
    new Intl.NumberFormat("en", { style: "currency", currency, currencyDisplay })
      .formatToParts(1)
      .flatMap(({ type, value }) => (type === "currency" ? value : [])),
  );
  const withCountry = symbols.flatMap((symbol) =>
    [1, 2, 3].map((length) => currency.slice(0, length) + symbol),
  );
  return [currency, ...symbols, ...withCountry, ...(localSigns[currency] ?? [])];
}

function comparable(sign: string): string {
  return sign.normalize("NFKC").toLowerCase().replace(/\.$/, "");
}
