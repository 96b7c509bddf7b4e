import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSchema, findBreakingChanges, type GraphQLSchema, Source } from "graphql";
import { runBuf } from "../buf.js";

export function readSchema(folder: string, file: string): GraphQLSchema {
  return buildSchema(new Source(readFileSync(join(folder, file), "utf8"), file));
}

/** What a client of the baseline's schema could no longer do. A new schema breaks nobody. */
export function schemaBreaks(baseline: string, file: string, schema: GraphQLSchema): string[] {
  if (!existsSync(join(baseline, file))) {
    return [];
  }
  const changes = findBreakingChanges(readSchema(baseline, file), schema);
  return changes.map(({ description }) => description);
}

/** By the rules in today's buf.yaml. */
export function protoBreaks(baseline: string, root: string): string[] {
  if (!existsSync(join(baseline, "proto"))) {
    return [];
  }
  const { isOk, complaints } = runBuf(["breaking", "--against", baseline], root);
  return isOk ? [] : complaints.split("\n");
}
