import { decimalScalar } from "#platform/graphql/scalars";
import type { Resolvers } from "../types.generated.js";

/** The gateway's arguments that the session fills in. All others have the same names here. */
const implicitArguments = new Set(["cartId", "guestCartId", "refreshToken"]);

export const valueResolvers: Resolvers = {
  Decimal: decimalScalar,
  Money: {
    formatted: (money, _args, { formats }) => formats.money(money),
  },
  Moment: {
    iso: (iso) => iso,
    formatted: (iso, { style }, { formats }) => formats.moment(iso, style),
  },
  Address: {
    countryName: ({ country }, _args, { formats }) => formats.country(country),
  },
  ShippingOption: {
    methodId: ({ method }) => method.id,
    name: ({ method }) => method.name,
  },
  UserError: {
    field: ({ field }) => (field?.some((step) => implicitArguments.has(step)) ? null : field),
  },
};
