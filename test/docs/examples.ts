// docs/contributing.md describes the comments that mark a block.
import type { Page } from "./pages.js";

export interface Example {
  language: string;
  code: string;
  /** The comment before the block, or nothing. */
  mark: string;
  /** The next block, if that is marked as this one's output. */
  output?: { language: string; code: string };
}

const marksByLanguage = {
  sh: /^(run until its output)?$/,
  graphql: /^(run as staff|run at bff-web|run at bff-mobile)?$/,
};

export function examplesOf({ tokens }: Page): Example[] {
  const examples: Example[] = [];
  for (const [index, token] of tokens.entries()) {
    if (token.type !== "code") {
      continue;
    }
    const before = tokens[index - 1];
    const mark = (before?.type === "html" && /^<!-- (.*) -->/s.exec(before.text)?.[1]) || "";
    const block = { language: token.lang ?? "", code: token.text };
    const last = examples.at(-1);
    if (mark === "output" && last && isRunnable(last) && !last.output) {
      last.output = block;
    } else {
      examples.push({ ...block, mark });
    }
  }
  return examples;
}

export function isRunnable({ language, mark }: Example): boolean {
  return marksByLanguage[language]?.test(mark) ?? false;
}

export function isExcused({ mark }: Example): boolean {
  return /^not run: \S+ \S+/.test(mark);
}

/** The test file that runs it, if that is another. */
export function runnerOf({ mark }: Example): string | undefined {
  return /^run by (\S+)$/.exec(mark)?.[1];
}
