import { z } from "zod";
import { findCountry, findRegionCode } from "#platform/address/countries";
import { countryInput } from "#platform/address/input";
import { priceListInput } from "#platform/money/input";
import { idInput } from "#platform/validation/ids";
import { distinct } from "#platform/validation/lists";
import { wholeNumber } from "#platform/validation/numbers";
import { text } from "#platform/validation/text";

const mostCountries = 300;

export const daysInput = wholeNumber(0, 365).optional();

const weightRatesInput = z
  .array(z.object({ upToGrams: wholeNumber(1, 1_000_000_000), prices: priceListInput }))
  .max(100)
  .check(distinct("upToGrams", "Give each weight once."))
  .transform((rates) => rates.toSorted((left, right) => left.upToGrams - right.upToGrams));

export const methodInput = z
  .object({
    name: text(),
    countries: z
      .array(countryInput)
      .max(mostCountries)
      .transform((countries) => [...new Set(countries)]),
    zoneId: idInput.optional(),
    prices: priceListInput,
    weightRates: weightRatesInput,
    freeAbove: priceListInput,
    minDays: daysInput,
    maxDays: daysInput,
    active: z.boolean().default(true),
  })
  .refine(({ zoneId, countries }) => zoneId === undefined || countries.length === 0, {
    path: ["zoneId"],
    error: "Give a zone or countries, not both.",
  })
  .refine((method) => [method, ...method.weightRates].some(({ prices }) => prices.length > 0), {
    path: ["prices"],
    error: "Give a price, here or in a weight rate. For free shipping, give 0.",
  })
  .refine(({ minDays = 0, maxDays = minDays }) => minDays <= maxDays, {
    path: ["maxDays"],
    error: "Use at least as many days as minDays.",
  });

export type MethodInput = z.output<typeof methodInput>;

// A misspelt region would match no address, and nobody would know why.
const zoneCountryInput = z
  .object({ country: countryInput, regions: z.array(text()).max(250) })
  .superRefine(({ country, regions }, context) => {
    const hasKnownRegions = Boolean(findCountry(country)?.regions.length);
    for (const [index, region] of regions.entries()) {
      if (hasKnownRegions && findRegionCode(country, region) === undefined) {
        const message = `Enter a region of ${country}, by name or code.`;
        context.addIssue({ code: "custom", path: ["regions", index], message });
      }
    }
  });

export const zoneInput = z.object({
  name: text(),
  countries: z
    .array(zoneCountryInput)
    .min(1)
    .max(mostCountries)
    .check(distinct("country", "Give each country once.")),
});

export type ZoneInput = z.output<typeof zoneInput>;
