import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { createFileRegistry, fromBinary, type Registry } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { z } from "zod";
import { tokenRoles } from "#platform/auth/principal";
import { SetupError } from "#platform/config/setup-error";
import { protocols } from "#platform/rpc/settings";
import { runBuf } from "../cli/buf.js";
import { checkoutRoot } from "../cli/checkout.js";

const role = z.enum(tokenRoles);
const message = z.record(z.string(), z.json());
const rpc = z.strictObject({
  method: z.string(),
  request: message.default({}),
  as: role.optional(),
});
const stage = z.strictObject({ event: message, expect: message });

const descriptionShape = z.strictObject({
  service: z.string(),
  proto: z.string().optional(),
  protocols: z.array(z.enum(protocols)).default([...protocols]),
  read: rpc.omit({ as: true }),
  guarded: rpc.extend({ as: role, refuses: role }).optional(),
  invalid: rpc.extend({ field: z.array(z.string()) }),
  events: z
    .strictObject({
      type: z.string(),
      prepare: z.array(rpc).default([]),
      observe: rpc,
      older: stage,
      newer: stage,
    })
    .optional(),
});

/** Which of a service's RPCs and events the checks use. */
export type Description = z.output<typeof descriptionShape>;
export type Rpc = z.output<typeof rpc>;

/** Stands for a new id in each check. Every other `{name}` is filled in from `values`. */
export const idPlaceholder = "{id}";

export function readDescription(
  file: string,
  values: ReadonlyMap<string, string>,
): { description: Description; types: Registry } {
  const { data: description, error } = descriptionShape.safeParse(readJson(file, values));
  if (!description) {
    const problems = error.issues.map(({ path, message }) => `${path.join(".")}: ${message}`);
    throw new SetupError(`${file} is not valid. ${problems.join("; ")}`);
  }
  const protos = description.proto ? resolve(dirname(file), description.proto) : checkoutRoot;
  return { description, types: buildProtos(protos) };
}

function readJson(file: string, values: ReadonlyMap<string, string>): unknown {
  function fill(placeholder: string, name: string): string {
    const value = placeholder === idPlaceholder ? placeholder : values.get(name);
    if (value === undefined) {
      throw new SetupError(`${file} uses ${placeholder}. Give it with --set ${name}=VALUE.`);
    }
    return value;
  }
  try {
    return JSON.parse(readFileSync(file, "utf8"), (_key, value) =>
      typeof value === "string" ? value.replaceAll(/\{(\w+)\}/g, fill) : value,
    );
  } catch (error) {
    throw error instanceof SetupError ? error : new SetupError(`${file} cannot be read: ${error}`);
  }
}

function buildProtos(path: string): Registry {
  const args = [
    "build",
    path,
    "--as-file-descriptor-set",
    "--exclude-source-info",
    "--output",
    "-",
  ];
  const { isOk, output, complaints } = runBuf(args, checkoutRoot);
  if (!isOk) {
    throw new SetupError(`The protos in ${path} do not build: ${complaints}`);
  }
  return createFileRegistry(fromBinary(FileDescriptorSetSchema, output));
}
