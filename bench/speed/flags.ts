import { Command, InvalidArgumentError } from "commander";
import { type PartName, partNames } from "./parts.js";
import { type WorkName, workNames } from "./run.js";

export interface Flags {
  only?: PartName[];
  work?: WorkName[];
  rounds: number;
  seconds: number;
  products: number;
  subscriptions: number;
  soakSeconds: number;
  data?: string;
  profile?: string;
  set?: Record<string, string>;
  port?: number;
  json?: boolean;
}

export function readFlags(): Flags {
  return new Command("npm run bench --")
    .option(
      "--only <parts>",
      `any of ${partNames.join(", ")} (default: all but soak)`,
      someOf(partNames),
    )
    .option("--work <works>", `any of ${workNames.join(", ")}`, someOf(workNames))
    .option("--rounds <count>", "how many rounds give each median", between(1, 100), 3)
    .option("--seconds <count>", "the length of a round", between(1, 600), 3)
    .option("--products <count>", "the size of the catalogue", between(30, 100_000), 1000)
    .option("--subscriptions <count>", "how many are held open", between(10, 100_000), 10_000)
    .option("--soak-seconds <count>", "the length of the soak", between(10, 86_400), 600)
    .option("--data <directory>", "keeps loaded shops here, for later runs")
    .option("--profile <directory>", "writes V8 CPU profiles of Stoa's measured rounds here")
    .option("--set <NAME=VALUE>", "gives Stoa a setting, and may be repeated", addSetting)
    .option(
      "--port <port>",
      "the first of 50 free ports (default: at random)",
      between(1024, 65_000),
    )
    .option("--json", "print the report as JSON")
    .parse()
    .opts<Flags>();
}

function between(least: number, most: number) {
  return (text: string): number => {
    if (!/^\d+$/.test(text) || Number(text) < least || Number(text) > most) {
      throw new InvalidArgumentError(`Use a whole number from ${least} to ${most}.`);
    }
    return Number(text);
  };
}

/** They keep the order of `known`, since stock is checked exactly only until some is sold. */
function someOf<Name extends string>(known: readonly Name[]) {
  return (text: string): Name[] => {
    const given = new Set(text.split(","));
    const chosen = known.filter((name) => given.has(name));
    if (chosen.length < given.size) {
      throw new InvalidArgumentError(`Use any of ${known.join(", ")}, with commas between them.`);
    }
    return chosen;
  };
}

function addSetting(text: string, earlier?: Record<string, string>): Record<string, string> {
  const [, name, value] = /^(\w+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined || value === undefined) {
    throw new InvalidArgumentError("Use NAME=VALUE, such as STOA_DATABASE_POOL_SIZE=4.");
  }
  return { ...earlier, [name]: value };
}
