import type { GraphQLSchema } from "graphql";
import { compose } from "../../gateway/compose.js";
import { addExtraSubgraphs } from "../../gateway/extra-subgraphs.js";
import { readExtraSubgraphs } from "../../gateway/settings.js";
import { checkoutRoot as root } from "../checkout.js";
import { components } from "../components.js";
import { baselineAt, baselineIn, findBreaks } from "../contracts/baseline.js";
import { contracts } from "../contracts/contracts.js";
import { readDomainSchemas } from "../contracts/domain-schemas.js";
import { bffs } from "../contracts/graphs.js";
import { operationProblems } from "../contracts/operations.js";
import { createReport, Skipped } from "../report.js";

export async function check({ against }: { against?: string }): Promise<void> {
  const baseline = against === undefined ? baselineIn(root) : await baselineAt(root, against);
  const report = createReport();
  await checkGraph(report);
  for (const contract of contracts) {
    await report.check(`${contract.subject} are compatible with ${baseline.name}`, () =>
      findBreaks(contract, baseline),
    );
  }
  report.finish();
}

async function checkGraph(report: ReturnType<typeof createReport>): Promise<void> {
  const isTaken = (name: string) => components.some((component) => component.name === name);
  const extras = readExtraSubgraphs(process.env, isTaken);
  let schema: GraphQLSchema | undefined;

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
    await report.check(`the operations of ${bff} are valid`, () => {
      if (!schema) {
        throw new Skipped("there is no supergraph.");
      }
      return operationProblems(root, bff, schema);
    });
  }
}
