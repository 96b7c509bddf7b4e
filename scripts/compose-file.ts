import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { z } from "zod";
import { root } from "./workspace.js";

const environment = z.record(z.string(), z.string());

const service = z.looseObject({
  image: z.string(),
  command: z.array(z.string()).default([]),
  environment: environment.default({}),
  expose: z.array(z.int()).default([]),
  profiles: z.array(z.string()).default([]),
  healthcheck: z.looseObject({ test: z.array(z.string()) }).optional(),
});

const composeFile = z.object({ "x-shared": environment, services: z.record(z.string(), service) });

export type ComposeService = z.output<typeof service>;

export function readComposeFile(): z.output<typeof composeFile> {
  const text = readFileSync(join(root, "docker-compose.yml"), "utf8");
  return composeFile.parse(parse(text, { merge: true, maxAliasCount: -1 }));
}

/** A value that comes from .env. Without a fallback it is required. */
export function variableIn(value: string): { name: string; fallback?: string } | undefined {
  const [, name, fallback] = /^\$\{(\w+):(?:-(.*)|\?.*)\}$/.exec(value) ?? [];
  return name ? { name, fallback } : undefined;
}
