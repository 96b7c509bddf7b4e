import { composeServices } from "@apollo/composition";
import { type DocumentNode, type GraphQLSchema, Kind, visit } from "graphql";
import { readSubgraphTypes } from "#platform/graphql/subgraph-schema";

export interface SubgraphSchema {
  name: string;
  url: string;
  typeDefs: DocumentNode;
}

export interface Supergraph {
  sdl: string;
  /** What the gateway's clients see. */
  schema: GraphQLSchema;
}

/** Every subgraph adds to the root types, so none of them is the one to describe them. */
const rootDescriptions = new Map([
  ["Query", "Reads. The fields of a domain that is down are null, with an UNAVAILABLE error."],
  ["Mutation", "Changes. What the caller can put right comes back in `userErrors`."],
  ["Subscription", "Streams, over graphql-ws, server-sent events or multipart HTTP."],
]);

/** Besides the domains', there is the gateway's own subgraph, which describes the system. */
export function readDomainSchema(name: string, url: string): SubgraphSchema {
  const folder = name === "gateway" ? "system/" : `../subgraphs/${name}/`;
  const types = readSubgraphTypes(new URL(folder, import.meta.url));
  return { name, url, typeDefs: withRootDescriptions(types) };
}

/** Throws an error with a line for each thing that does not compose. */
export function compose(subgraphs: SubgraphSchema[]): Supergraph {
  const result = composeServices(subgraphs);
  if (result.errors) {
    const problems = result.errors.map(({ message }) => message).join("\n");
    throw new Error(`The subgraphs do not compose:\n${problems}`);
  }
  return { sdl: result.supergraphSdl, schema: result.schema.toAPISchema().toGraphQLJSSchema() };
}

function withRootDescriptions(types: DocumentNode): DocumentNode {
  return visit(types, {
    [Kind.OBJECT_TYPE_DEFINITION](type) {
      const value = rootDescriptions.get(type.name.value);
      return value ? { ...type, description: { kind: Kind.STRING, value } } : undefined;
    },
  });
}
