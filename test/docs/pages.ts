import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { marked, type Token } from "marked";
import { projectRoot } from "#test/launcher";

export interface Page {
  /** From the project's root. */
  path: string;
  text: string;
  /** In the order in which they are read, nested ones included. */
  tokens: Token[];
}

const inDocs = readdirSync(join(projectRoot, "docs"), { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".md"))
  .map((file) => join("docs", file));

export const pages = ["README.md", ...inDocs.sort()].map((path) =>
  parsePage(path, readFileSync(join(projectRoot, path), "utf8")),
);

export function parsePage(path: string, text: string): Page {
  const tokens: Token[] = [];
  marked.walkTokens(marked.lexer(text), (token) => {
    if (token.type !== "space") {
      tokens.push(token);
    }
  });
  return { path, text, tokens };
}

export function tokensOf(page: Page, ...types: string[]) {
  return page.tokens.filter(({ type }) => types.includes(type));
}
