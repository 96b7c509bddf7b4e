import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { GraphQLSchema } from "graphql";
import { compose } from "../../gateway/compose.js";
import { addExtraSubgraphs } from "../../gateway/extra-subgraphs.js";
import { readExtraSubgraphs } from "../../gateway/settings.js";
import { checkoutRoot as root } from "../checkout.js";
import { components } from "../components.js";
import { exportBaseline, latestRelease } from "../contracts/baseline.js";
import { protoBreaks, readSchema, schemaBreaks } from "../contracts/compatibility.js";
import { readDomainSchemas } from "../contracts/domain-schemas.js";
import { operationProblems } from "../contracts/operations.js";
import { createReport, Skipped } from "../report.js";

type Report = ReturnType<typeof createReport>;

const names = components.map(({ name }) => name);
const bffs = names.filter((name) => name.startsWith("bff-"));
const schemaFileOf = (name: string) => `${name}/schema.graphql`;

export async function check({ against }: { against?: string }): Promise<void> {
  const ref = against ?? (await latestRelease(root));
  const baseline = await mkdtemp(join(tmpdir(), "stoa-check-"));
  try {
    if (ref !== undefined) {
      const paths = ["buf.yaml", "proto", ...["gateway", ...bffs].map(schemaFileOf)];
      await exportBaseline({ root, ref, paths, folder: baseline });
    }
    const report = createReport();
    const gatewaySchema = await checkGraph(report);
    if (ref === undefined) {
      await report.check("breaking changes", () => {
        throw new Skipped("there is no release to compare with. Name a git ref with --against.");
      });
    } else {
      await checkCompatibility(report, { ref, baseline, gatewaySchema });
    }
    report.finish();
  } finally {
    await rm(baseline, { recursive: true, force: true });
  }
}

/** Gives the way to the composed schema, which skips a check if there is none. */
async function checkGraph(report: Report): Promise<() => GraphQLSchema> {
  const extras = readExtraSubgraphs(process.env, (name) => names.includes(name));
  let schema: GraphQLSchema | undefined;
  function gatewaySchema(): GraphQLSchema {
    if (!schema) {
      throw new Skipped("there is no supergraph.");
    }
    return schema;
  }

  await report.check("the subgraphs compose", () => {
    schema = compose(readDomainSchemas()).schema;
  });
  if (schema && extras.length > 0) {
    await report.check("the extra subgraphs compose", async () => {
      const { leftOut } = await addExtraSubgraphs(readDomainSchemas(), extras);
      return leftOut.map(({ name, reason }) => `${name}: ${reason}`);
    });
  }
  for (const bff of bffs) {
    await report.check(`the operations of ${bff} are valid`, () =>
      operationProblems(root, bff, gatewaySchema()),
    );
  }
  return gatewaySchema;
}

async function checkCompatibility(
  report: Report,
  options: { ref: string; baseline: string; gatewaySchema(): GraphQLSchema },
): Promise<void> {
  const { ref, baseline, gatewaySchema } = options;
  for (const name of ["gateway", ...bffs]) {
    const file = schemaFileOf(name);
    await report.check(`the schema of ${name} is compatible with ${ref}`, () =>
      schemaBreaks(baseline, file, name === "gateway" ? gatewaySchema() : readSchema(root, file)),
    );
  }
  await report.check(`the protos are compatible with ${ref}`, () => protoBreaks(baseline, root));
}
