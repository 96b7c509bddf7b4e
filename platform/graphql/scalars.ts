import { isMessage } from "@bufbuild/protobuf";
import { TimestampSchema, timestampDate, timestampFromDate } from "@bufbuild/protobuf/wkt";
import { GraphQLError, GraphQLScalarType, Kind } from "graphql";
import { z } from "zod";

const rfc3339 = z.iso.datetime({ offset: true });

/** A google.protobuf.Timestamp on the resolvers' side. */
export const dateTimeScalar = new GraphQLScalarType({
  name: "DateTime",
  serialize(value) {
    if (!isMessage(value, TimestampSchema)) {
      throw new TypeError(`Expected a Timestamp, but got ${typeof value}.`);
    }
    return timestampDate(value).toISOString();
  },
  parseValue(value) {
    const result = rfc3339.safeParse(value);
    if (!result.success) {
      throw new GraphQLError("Write a time as RFC 3339, such as 2030-01-31T09:00:00Z.");
    }
    return timestampFromDate(new Date(result.data));
  },
});

/** Text on the resolvers' side. The service checks its digits, and names the field at fault. */
export const decimalScalar = new GraphQLScalarType({
  name: "Decimal",
  parseValue(value) {
    if (typeof value !== "string" && typeof value !== "number") {
      throw notDecimal();
    }
    return String(value);
  },
  parseLiteral(node) {
    if (node.kind !== Kind.STRING && node.kind !== Kind.INT && node.kind !== Kind.FLOAT) {
      throw notDecimal();
    }
    return node.value;
  },
});

function notDecimal(): GraphQLError {
  return new GraphQLError('Write a decimal as a string, such as "19.99".');
}
