import { expect, it } from "vitest";
import { createFormats } from "./formats.js";
import { readPreferences } from "./preferences.js";

const preferencesOf = (headers: object) => readPreferences((name) => headers[name]);
const formatsFor = (locale: string, timeZone = "UTC") => createFormats({ locale, timeZone });

it.each([
  ["en-US", "92233720368547758.07", "USD", "$92,233,720,368,547,758.07"],
  ["de-DE", "1234.50", "EUR", "1.234,50\u00a0€"],
  ["en-US", "1000", "JPY", "¥1,000"],
  ["en-US", "5.000", "KWD", "KWD\u00a05.000"],
  ["en-US", "1.250", "IQD", "IQD\u00a01.250"],
])("formats money for %s exactly, with ISO digits: %s %s", (locale, amount, currency, text) => {
  expect(formatsFor(locale).money({ amount, currency })).toBe(text);
});

it("shows a moment in the reader's time zone, but a month as it is", () => {
  const formats = formatsFor("en-GB", "America/Los_Angeles");
  expect(formats.moment("2030-02-01T03:00:00Z", "DATE_TIME")).toBe("31 Jan 2030, 19:00");
  expect(formats.month("2030-02")).toBe("Feb 2030");
});

it.each([
  [{}, "en-US"],
  [{ "accept-language": "en;q=0.2, fr-CH, de;q=0.9" }, "fr-CH"],
  [{ "accept-language": "*, zz, not_a_tag, de;q=0.1" }, "de"],
  [{ "accept-language": "fr;q=0" }, "en-US"],
  [{ "accept-language": "de,".repeat(1000) }, "en-US"],
  [{ "accept-language": "de", "x-locale": "ja-JP-u-nu-hanidec" }, "ja-JP"],
  [{ "accept-language": "de", "x-locale": "<script>" }, "de"],
])("chooses a locale (%#)", (headers, locale) => {
  expect(preferencesOf(headers).locale).toBe(locale);
});

it.each([
  ["europe/paris", "Europe/Paris"],
  ["Mars/Olympus", "UTC"],
  ["x".repeat(10_000), "UTC"],
])("chooses a time zone (%#)", (header, timeZone) => {
  expect(preferencesOf({ "x-time-zone": header }).timeZone).toBe(timeZone);
});
