import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { z } from "zod";
import { checkoutRoot } from "../checkout.js";
import { listContract } from "./contract.js";
import { findIn, listCode, ownerOf } from "./sources.js";

const schemaName = /^const (\w+Settings) = z\b/gm;
const unexportedRule = /\b(STOA_\w+): z\./g;
const perComponent = /\bcomponentSetting\(\w+, ([^)]+)\)/g;
const quotedName = /"(STOA_[A-Z0-9_]+)"/g;

export const settings = listContract({
  file: "settings.txt",
  subject: "the settings",
  legend: "The settings. A service in another language has its own list, under its name.",
  facts: async () => (await Promise.all(listCode().map(settingsIn))).flat(),
});

async function settingsIn(file: string): Promise<string[]> {
  if (!file.endsWith(".js")) {
    // The streams have names of the same form.
    const names = file.includes("/events/") ? [] : findIn(file, quotedName);
    return names.map((name) => `${ownerOf(file)} ${name}`);
  }
  const declared = await Promise.all(
    findIn(file, schemaName).map((name) => readSchema(file, name)),
  );
  const suffixes = findIn(file, perComponent).flatMap((text) => text.match(/(?<=")[A-Z_]+/g) ?? []);
  return [
    ...declared.flat(),
    ...findIn(file, unexportedRule),
    ...suffixes.map((suffix) => `STOA_<NAME>_${suffix}`),
  ];
}

async function readSchema(file: string, name: string): Promise<string[]> {
  const schema: unknown = (await import(pathToFileURL(join(checkoutRoot, file)).href))[name];
  const rules: [string, z.ZodType][] =
    schema instanceof z.ZodObject ? Object.entries(schema.shape) : [];
  return rules.flatMap(([setting, rule]) =>
    rule.safeParse(undefined).success ? [setting] : [setting, `needs ${setting}`],
  );
}
