import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { concatAST, type GraphQLSchema, parse, Source, validate } from "graphql";

/** Each of a BFF's operations that the gateway would refuse, with its file and line. */
export function operationProblems(root: string, bff: string, gateway: GraphQLSchema): string[] {
  const documents = readdirSync(join(root, bff, "operations"), { recursive: true })
    .map((file) => join(bff, "operations", String(file)))
    .filter((file) => file.endsWith(".graphql"))
    .map((file) => parse(new Source(readFileSync(join(root, file), "utf8"), file)));
  return validate(gateway, concatAST(documents)).map(
    ({ source, locations, message }) => `${source?.name}:${locations?.[0]?.line}: ${message}`,
  );
}
