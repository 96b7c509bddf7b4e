import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import Slugger from "github-slugger";
import { expect, test } from "vitest";
import { projectRoot } from "#test/launcher";
import { type Page, pages, tokensOf } from "./pages.js";
import { sourceText } from "./source.js";

const pageAt = (path: string) => pages.find((page) => page.path === path);

/** Those within the project, each with its target's path from the root. */
function linksOf(page: Page) {
  return tokensOf(page, "link", "image")
    .filter(({ href }) => !/^\w+:/.test(href))
    .map(({ href }) => {
      const [file, anchor] = href.split("#");
      return { href, anchor, path: file ? join(dirname(page.path), file) : page.path };
    });
}

function anchorsOf(page: Page | undefined): string[] {
  const slugger = new Slugger();
  return page ? tokensOf(page, "heading").map(({ text }) => slugger.slug(text)) : [];
}

function leadsSomewhere({ path, anchor }): boolean {
  return anchor ? anchorsOf(pageAt(path)).includes(anchor) : existsSync(join(projectRoot, path));
}

test("every link leads to a file, and every anchor to a heading", () => {
  const broken = pages.flatMap((page) =>
    linksOf(page)
      .filter((link) => !leadsSomewhere(link))
      .map(({ href }) => `${page.path}: ${href}`),
  );
  expect(broken).toEqual([]);
});

test("every page can be reached from the README", () => {
  const reached = new Set([pageAt("README.md")]);
  for (const page of reached) {
    for (const { path } of linksOf(page)) {
      reached.add(pageAt(path) ?? page);
    }
  }
  expect(pages.filter((page) => !reached.has(page)).map(({ path }) => path)).toEqual([]);
});

test("the README links to every page at the top of docs/", () => {
  const topPages = pages.map(({ path }) => path).filter((path) => dirname(path) === "docs");
  const linked = linksOf(pageAt("README.md")).map(({ path }) => path);
  expect(linked).toEqual(expect.arrayContaining(topPages));
});

test("every page that the source refers to exists", () => {
  const named = new Set(sourceText.match(/(?<![\w/])docs\/[\w/-]+\.md/g));
  expect(named.size).toBeGreaterThan(0);
  expect([...named].filter((path) => !pageAt(path))).toEqual([]);
});
