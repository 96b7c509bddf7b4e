import { existsSync, readdirSync, readFileSync } from "node:fs";
import { codegen } from "@graphql-codegen/core";
import * as typedDocumentNode from "@graphql-codegen/typed-document-node";
import * as typescript from "@graphql-codegen/typescript";
import * as typescriptOperations from "@graphql-codegen/typescript-operations";
import * as typescriptResolvers from "@graphql-codegen/typescript-resolvers";
import { buildSchema, concatAST, type DocumentNode, parse, Source, validate } from "graphql";
import { generatedHeader, modelsIn } from "./resolver-types.js";
import { type Files, listFiles, root } from "./workspace.js";

const sharedConfig = {
  useTypeImports: true,
  enumsAsTypes: true,
  skipTypename: true,
  disableDescriptions: true,
  defaultScalarType: "unknown",
  scalars: { ID: "string", Decimal: "string", DateTime: "string" },
};

/** For each BFF: the types of its resolvers, and its operations on the gateway as typed documents. */
export function generateBffTypes(gatewaySdl: string): Promise<Files> {
  const folders = readdirSync(root).filter(
    (name) => name.startsWith("bff-") && existsSync(`${root}/${name}/schema.graphql`),
  );
  return Promise.all(
    folders.flatMap((folder) => [resolverTypes(folder), typedDocuments(folder, gatewaySdl)]),
  );
}

/** Fails with the file and line of each operation that the schema would refuse. */
export function checkOperations(sdl: string, documents: DocumentNode[]): void {
  const errors = validate(buildSchema(sdl), concatAST(documents));
  if (errors.length > 0) {
    throw new Error(`Operations do not fit their schema:\n${errors.join("\n\n")}`);
  }
}

async function resolverTypes(folder: string): Promise<Files[number]> {
  const filename = `${folder}/types.generated.ts`;
  const text = await codegen({
    filename,
    schema: readDocument(`${folder}/schema.graphql`),
    documents: [],
    plugins: [{ typescript: {} }, { typescriptResolvers: {} }],
    pluginMap: { typescript, typescriptResolvers },
    config: {
      ...sharedConfig,
      maybeValue: "T | null | undefined",
      contextType: "./models.js#Context",
      mapperTypeSuffix: "Model",
      mappers: modelsIn(`${folder}/models.ts`, "./models.js"),
    },
  });
  return [filename, `${generatedHeader}${text}`];
}

/** Types the operations in a folder's `operations/`, which must fit the schema. */
export async function typedDocuments(folder: string, sdl: string): Promise<Files[number]> {
  const filename = `${folder}/operations.generated.ts`;
  const documents = listFiles(`${folder}/operations`)
    .filter((file) => file.endsWith(".graphql"))
    .map((location) => ({ location, document: readDocument(location) }));
  checkOperations(
    sdl,
    documents.map(({ document }) => document),
  );
  const text = await codegen({
    filename,
    schema: parse(sdl),
    documents,
    plugins: [{ typescriptOperations: {} }, { typedDocumentNode: {} }],
    pluginMap: { typescriptOperations, typedDocumentNode },
    config: sharedConfig,
  });
  return [filename, `${generatedHeader}${text}`];
}

function readDocument(file: string): DocumentNode {
  return parse(new Source(readFileSync(`${root}/${file}`, "utf8"), file));
}
