import { findCountry } from "#platform/address/countries";
import {
  DeleteAddressDocument,
  SaveAddressDocument,
  SavedAddressesDocument,
  SetDefaultAddressDocument,
} from "../operations.generated.js";
import type { Resolvers } from "../types.generated.js";

const letters = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
const possibleCodes = letters.flatMap((first) => letters.map((second) => `${first}${second}`));

export const addressResolvers: Resolvers = {
  Query: {
    countries(_root, _args, { formats }) {
      const { compare } = new Intl.Collator(formats.locale);
      return possibleCodes
        .flatMap(rulesOf)
        .map((country) => ({ ...country, name: formats.country(country.code) }))
        .sort((one, other) => compare(one.name, other.name));
    },
  },
  Mutation: {
    saveAddress: async (_root, args, { shop }) =>
      (await shop.asVisitor.mutate(SaveAddressDocument, args)).data.payload,
    setDefaultAddress: async (_root, args, { shop }) =>
      (await shop.asVisitor.mutate(SetDefaultAddressDocument, args)).data.payload,
    deleteAddress: async (_root, args, { shop }) =>
      (await shop.asVisitor.mutate(DeleteAddressDocument, args)).data.payload,
  },
  AddressPayload: {
    savedAddresses: async (_payload, _args, { shop }) =>
      (await shop.asVisitor.query(SavedAddressesDocument, {})).require("me")?.addresses,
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
