import { GraphQLError } from "graphql";
import { sharedSettings } from "#platform/config/settings";
import { localUrl } from "#platform/runtime/host";
import { readDomainSchema, type SubgraphSchema } from "../../gateway/compose.js";
import { components } from "../components.js";

/** The schema of every domain in the registry and the gateway's own, at its default address. */
export function readDomainSchemas(): SubgraphSchema[] {
  const { STOA_HOST: host, STOA_PORT: firstPort } = sharedSettings.parse({});
  return components
    .filter(({ isDomain, name }) => isDomain || name === "gateway")
    .map(({ name, ports }) => {
      try {
        return readDomainSchema(name, localUrl({ host, port: firstPort + ports.graph }, "graph"));
      } catch (error) {
        const folder = name === "gateway" ? "gateway/system" : `subgraphs/${name}`;
        const file = `${folder}/graph/schema.graphql`;
        throw error instanceof GraphQLError ? new Error(`${file}: ${error.message}`) : error;
      }
    });
}
