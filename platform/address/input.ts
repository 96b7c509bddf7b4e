import { z } from "zod";
import { optionalText, text } from "../validation/text.js";
import type { Address } from "./address.js";
import { type Country, findCountry, findRegionCode, regionKey } from "./countries.js";

// Here sales tax goes by region and everyone knows the codes, so any other name is a slip.
const countriesWithFixedRegions = new Set(["AU", "CA", "US"]);

export const countryInput = z
  .string()
  .trim()
  .toUpperCase()
  .refine((code) => findCountry(code) !== undefined, {
    error: "Use a two-letter country code, such as US or GB.",
    abort: true,
  });

/** A stoa.common.v1.Destination. */
export const destinationInput = z.object({
  country: countryInput,
  region: optionalText(),
  postalCode: optionalText(32),
});

/** A stoa.common.v1.Address, tidied and checked by its country's rules. */
export const addressInput = z
  .object({
    name: text(),
    line1: text(),
    line2: optionalText(),
    city: text(),
    region: optionalText(),
    postalCode: optionalText(32),
    country: countryInput,
  })
  .transform((given, context): Address => {
    const address = tidy(given);
    const country = findCountry(address.country);
    const problems = country && {
      region: regionProblem(address, country),
      postalCode: postalCodeProblem(address, country),
    };
    for (const [field, message] of Object.entries(problems ?? {})) {
      if (message) {
        context.addIssue({ code: "custom", path: [field], message });
      }
    }
    return address;
  });

function tidy({ name, line1, line2, city, region, postalCode, country }: Address): Address {
  const isCode = region && findRegionCode(country, region) === region.toUpperCase();
  return {
    name: singleSpaced(name),
    line1: singleSpaced(line1),
    line2: line2 && singleSpaced(line2),
    city: singleSpaced(city),
    region: isCode ? region.toUpperCase() : region && singleSpaced(region),
    postalCode: postalCode && tidyPostalCode(postalCode, country),
    country,
  };
}

function singleSpaced(value: string): string {
  return value.replace(/ {2,}/g, " ");
}

function tidyPostalCode(given: string, country: string): string {
  // NFKC turns the full-width digits of East Asian keyboards into plain ones.
  const code = singleSpaced(
    given
      .normalize("NFKC")
      .toUpperCase()
      .replace(/\p{Pd}|−/gu, "-"),
  );
  const pattern = findCountry(country)?.postalCode?.pattern;
  return [code, code.replaceAll(" ", "")].find((form) => pattern?.test(form)) ?? code;
}

function postalCodeProblem({ postalCode, country }: Address, rules: Country): string | undefined {
  if (postalCode === undefined) {
    return rules.needsPostalCode ? `An address in ${country} needs a postal code.` : undefined;
  }
  if (rules.postalCode && !rules.postalCode.pattern.test(postalCode)) {
    const { example } = rules.postalCode;
    return `Enter a postal code of ${country}${example ? `, such as ${example}` : ""}.`;
  }
  return undefined;
}

function regionProblem(address: Address, rules: Country): string | undefined {
  const { region, country } = address;
  if (countriesWithFixedRegions.has(country)) {
    const isKnown = region !== undefined && findRegionCode(country, region) !== undefined;
    return isKnown ? undefined : `Enter a state or province of ${country}, by name or code.`;
  }
  const isMissing = rules.needsRegion && regionKey(address) === undefined;
  return isMissing ? `An address in ${country} needs a region.` : undefined;
}
