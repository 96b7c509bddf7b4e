import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { componentSetting } from "#platform/config/settings";
import { projectRoot } from "#test/launcher";
import { components } from "../../cli/components.js";
import { pages, tokensOf } from "./pages.js";
import { projectFiles, sourceText } from "./source.js";

const sourceWords = new Set(sourceText.match(/\w+/g));
const { scripts } = JSON.parse(readFileSync(join(projectRoot, "package.json"), "utf8"));
const suffixes = [...sourceText.matchAll(/componentSetting\(.*/g)].flatMap(([call]) =>
  [...call.matchAll(/"([A-Z_]+)"/g)].map(([, suffix]) => suffix),
);
const printer = join(projectRoot, "dist", "cli", "contracts", "print-commands.js");
const printed = execFileSync(process.execPath, [printer], { encoding: "utf8" });
const commandFacts = new Set(printed.replaceAll(" <value>", "").split("\n"));

/** What a pattern finds in the pages' code, and `exists` does not know, each with its page. */
function unknown(pattern: RegExp, exists: (name: string) => boolean, types = ["code", "codespan"]) {
  const found = pages.flatMap((page) =>
    tokensOf(page, ...types)
      .flatMap(({ text }) => text.match(pattern) ?? [])
      .map((name) => ({ name, path: page.path })),
  );
  expect(found.length).toBeGreaterThan(0);
  return found.filter(({ name }) => !exists(name)).map(({ name, path }) => `${path}: ${name}`);
}

function isSetting(name: string): boolean {
  const owners = ["<name>", "<domain>", ...components.map((component) => component.name)];
  return (
    sourceWords.has(name) ||
    owners.some((owner) => suffixes.some((suffix) => componentSetting(owner, suffix) === name))
  );
}

/** Whether its subcommands exist, and each of its flags belongs to one of them. */
function isCommandLine(line: string): boolean {
  const words = line.trim().split(/\s+/);
  const commands = ["stoa"];
  for (const word of words) {
    const command = commands.at(-1);
    const takesArguments = commandFacts.has(`${command} argument 1`);
    if (takesArguments || !/^[a-z]/.test(word)) {
      break;
    }
    commands.push(`${command} ${word}`);
  }
  const isTaken = (flag: string) => commands.some((name) => commandFacts.has(`${name} ${flag}`));
  const flags = words.filter((word) => word.startsWith("--") && word !== "--help");
  return commandFacts.has(commands.at(-1)) && flags.every(isTaken);
}

test("every setting that the docs name exists", () => {
  expect(unknown(/\bSTOA_[A-Z_<>]*[A-Z]/g, isSetting)).toEqual([]);
});

test("every stoa command exists, and takes the flags that it is given", () => {
  const line = /(?<=(?:^|\$\(|; |&& |=\S+ |--rm )stoa |bin\/stoa\.js )[a-z][^#|)>&\n]*/gm;
  expect(unknown(line, isCommandLine)).toEqual([]);
  expect(["absent", "keys absent", "up --absent", "up --json"].filter(isCommandLine)).toEqual([]);
});

test("every flag that stands alone belongs to some command", () => {
  const isDeclared = (flag: string) => new RegExp(`"${flag}[" ]`).test(sourceText);
  expect(unknown(/^--(?!help)[a-z-]+/g, isDeclared, ["codespan"])).toEqual([]);
});

test("every npm script exists", () => {
  const script = /(?<=\bnpm run (?:-s )?)[a-z][\w:-]*|(?<=\bnpm )(?:start|test)\b/g;
  expect(unknown(script, (name) => name in scripts)).toEqual([]);
});

test("every path in the project exists", () => {
  const folders = new Set(projectFiles.map((file) => file.split("/")[0].replace(".", "\\.")));
  const path = new RegExp(`(?<=^| )(?:${[...folders].join("|")})/[\\w./-]*(?=$| )`, "g");
  const exists = (start: string) => projectFiles.some((file) => file.startsWith(start));
  expect(unknown(path, exists, ["codespan"])).toEqual([]);
});

test("every field, RPC, code and metric is one that the source has", () => {
  const name = /\b(?:[A-Za-z][a-z]+(?:[A-Z][a-z]+)+|(?!STOA_|OTEL_)[A-Z]+_[A-Z_]+|stoa_[a-z_]+)\b/g;
  const ofOtherProjects = [
    "HttpLink",
    "RetryLink",
    "CombinedProtocolErrors",
    "shouldRetry",
    "EventSource",
    "HardenPlugin",
    "HttpOnly",
    "SameSite",
    "CAP_DAC_OVERRIDE",
  ];
  const exists = (word: string) => sourceWords.has(word) || ofOtherProjects.includes(word);
  expect(unknown(name, exists, ["codespan"])).toEqual([]);
});

test("the README's figures are those of the benchmarks", () => {
  const textOf = (path: string) => pages.find((page) => page.path === path).text;
  const numbersIn = (text: string) => text.match(/\d+(?:[.,]\d+)*/g);
  const [headline] = /^## Figures.*?^## /ms.exec(textOf("README.md"));
  const measured = numbersIn(textOf("docs/benchmarks.md"));
  expect(numbersIn(headline).filter((number) => !measured.includes(number))).toEqual([]);
});

// That name on the public registry is someone else's.
test("no page tells its reader to fetch the package stoa by name", () => {
  const fetching =
    /\b(?:npx|npm (?:install|i|add|exec)|yarn add|pnpm add)(?: -\S+)* stoa(?![\w.-])/;
  expect(pages.filter(({ text }) => fetching.test(text)).map(({ path }) => path)).toEqual([]);
});
