// An unmodified Apollo gateway. Its arguments are a supergraph file and a port.
import { readFileSync } from "node:fs";
import { ApolloGateway } from "@apollo/gateway";
import { ApolloServer } from "@apollo/server";
import { startStandaloneServer } from "@apollo/server/standalone";

// Without this, the constructor probes cloud metadata addresses and reports usage to Apollo.
process.env.APOLLO_TELEMETRY_DISABLED = "true";

const [file = "", port] = process.argv.slice(2);
const gateway = new ApolloGateway({ supergraphSdl: readFileSync(file, "utf8") });
const { url } = await startStandaloneServer(new ApolloServer({ gateway }), {
  listen: { host: "127.0.0.1", port: Number(port) },
});
console.log(`Listening on ${url}`);
