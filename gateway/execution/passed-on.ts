import { GraphQLError, type GraphQLFormattedError } from "graphql";

/** A subgraph's error as Apollo passes it on. One without a code gets a code that has it masked. */
export function passedOn(
  { message, extensions }: GraphQLFormattedError,
  serviceName: string,
  path: GraphQLFormattedError["path"],
): GraphQLError {
  const code = extensions?.code || "DOWNSTREAM_SERVICE_ERROR";
  return new GraphQLError(
    message || `Error while fetching subquery from service "${serviceName}"`,
    {
      path,
      extensions: { ...extensions, serviceName, code },
    },
  );
}
