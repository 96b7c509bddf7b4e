import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** What answers.json holds. Released ones never change, so a new field must be optional. */
export interface Answers {
  customer: { email: string; password: string };
  apiKey: string;
  /** Orders whose saga was under way at the backup, and the statuses that each may end in. */
  unfinished: { id: string; endings: string[] }[];
  questions: Question[];
}

export interface Question {
  name: string;
  asker: "staff" | "customer";
  /** A domain that may be skipped on this machine. */
  needs?: string;
  query: string;
  data: unknown;
}

export interface DataSet {
  backup: string;
  answers: Answers;
}

const parent = fileURLToPath(new URL(".", import.meta.url));

export const versions = readdirSync(parent).filter((name) => /^\d+\.\d+\.\d+/.test(name));

export function filesOf(version: string) {
  const folder = join(parent, version);
  return { folder, backup: join(folder, "backup"), answers: join(folder, "answers.json") };
}

export function readDataSet(version: string): DataSet {
  const { backup, answers } = filesOf(version);
  return { backup, answers: JSON.parse(readFileSync(answers, "utf8")) };
}
