import { createHash } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import {
  concatAST,
  GraphQLError,
  type GraphQLSchema,
  getOperationAST,
  parse,
  print,
  separateOperations,
  validate,
} from "graphql";
import { z } from "zod";
import { SetupError } from "#platform/config/setup-error";

const format = "apollo-persisted-query-manifest";

const manifestShape = z.object({
  format: z.literal(format),
  version: z.literal(1),
  operations: z.array(
    z.object({
      id: z.string().min(1),
      name: z.string().optional(),
      type: z.enum(["query", "mutation", "subscription"]).optional(),
      body: z.string().min(1),
    }),
  ),
});

export type Manifest = z.output<typeof manifestShape>;

const referenceFolder = new URL("../app/", import.meta.url);

/** The reference operations, each with the fragments that it uses, under the hash of its text. */
export async function buildManifest(): Promise<Manifest> {
  const files = (await readdir(referenceFolder)).filter((file) => file.endsWith(".graphql")).sort();
  const texts = await Promise.all(
    files.map((file) => readFile(new URL(file, referenceFolder), "utf8")),
  );
  const documents = separateOperations(concatAST(texts.map((text) => parse(text))));
  const operations = Object.entries(documents).map(([name, document]) => {
    const body = print(document);
    const id = createHash("sha256").update(body).digest("hex");
    return { id, name, type: getOperationAST(document)?.operation, body };
  });
  return { format, version: 1, operations };
}

/** An operator's file. What would fail for every app that sends it fails the start instead. */
export async function readManifest(file: string, schema: GraphQLSchema): Promise<Manifest> {
  const { data: manifest, error } = manifestShape.safeParse(await readJson(file));
  if (!manifest) {
    throw badManifest(`is not a version 1 ${format}, at "${error.issues[0]?.path.join(".")}"`);
  }
  const bodies = new Map(manifest.operations.map(({ id, body }) => [id, body]));
  for (const { id, name = id, body } of manifest.operations) {
    const fault = bodies.get(id) === body ? faultIn(body, schema) : "Another one has its id.";
    if (fault) {
      throw badManifest(`has an operation, ${name}, that cannot run (${fault})`);
    }
  }
  return manifest;
}

async function readJson(file: string): Promise<unknown> {
  try {
    return JSON.parse(await readFile(file, "utf8"));
  } catch (error) {
    throw badManifest(error instanceof SyntaxError ? "is not JSON" : "cannot be read");
  }
}

function faultIn(body: string, schema: GraphQLSchema): string | undefined {
  try {
    return validate(schema, parse(body))[0]?.message;
  } catch (error) {
    if (error instanceof GraphQLError) {
      return error.message;
    }
    throw error;
  }
}

function badManifest(problem: string): SetupError {
  return new SetupError(
    `The file in STOA_MOBILE_MANIFEST_FILE ${problem}. Correct it, or unset it for the built-in manifest.`,
  );
}
