import { findCountry } from "#platform/address/countries";
import type { Resolvers } from "../types.generated.js";

const letters = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
const possibleCodes = letters.flatMap((first) => letters.map((second) => `${first}${second}`));

export const countryResolvers: Resolvers = {
  Query: {
    countries(_root, _args, { formats }) {
      const { compare } = new Intl.Collator(formats.locale);
      return possibleCodes
        .flatMap(rulesOf)
        .map((country) => ({ ...country, name: formats.country(country.code) }))
        .sort((one, other) => compare(one.name, other.name));
    },
  },
};

function rulesOf(code: string) {
  const country = findCountry(code);
  if (!country) {
    return [];
  }
  const { needsRegion, needsPostalCode, postalCode } = country;
  return [{ code, needsRegion, needsPostalCode, postalCodeExample: postalCode?.example }];
}
