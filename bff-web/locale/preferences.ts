import { LRUCache } from "lru-cache";
import Negotiator from "negotiator";

export interface Preferences {
  locale: string;
  timeZone: string;
}

const fallback: Preferences = { locale: "en-US", timeZone: "UTC" };
const longestHeader = 256;

const locales = remembered((header) => {
  const wanted = new Negotiator({ headers: { "accept-language": header } }).languages();
  return wanted.map(supportedLocale).find(Boolean);
});

const timeZones = remembered((timeZone) => {
  try {
    return new Intl.DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
});

/** A header that is unknown, malformed or too long counts as absent. */
export function readPreferences(header: (name: string) => string | undefined): Preferences {
  return {
    locale: locales(header("x-locale")) ?? locales(header("accept-language")) ?? fallback.locale,
    timeZone: timeZones(header("x-time-zone")) ?? fallback.timeZone,
  };
}

/** Without extensions, which would let one client ask for endless different formatters. */
function supportedLocale(tag: string): string | undefined {
  try {
    const { baseName } = new Intl.Locale(tag);
    return Intl.NumberFormat.supportedLocalesOf(baseName)[0];
  } catch {
    return undefined;
  }
}

function remembered(read: (header: string) => string | undefined) {
  const known = new LRUCache<string, { value?: string }>({
    max: 1000,
    memoMethod: (header) => ({ value: read(header) }),
  });
  return (header: string | undefined) =>
    header && header.length <= longestHeader ? known.memo(header).value : undefined;
}
