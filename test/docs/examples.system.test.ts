import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { commerce } from "#test/commerce";
import { graphqlClient } from "#test/graphql";
import { launchShop, projectRoot, type Shop } from "#test/launcher";
import { checkAnswer, fieldsOf, patternOf } from "./answers.js";
import { type Example, examplesOf, isExcused, isRunnable, runnerOf } from "./examples.js";
import { type Page, pages, parsePage } from "./pages.js";
import { aimAt, openShell } from "./shell.js";

let shop: Shop;
let folder: string;

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), "stoa-test-"));
  shop = await launchShop();
  // The README tells its reader to buy something, so that the subscription has an order to show.
  const gateway = graphqlClient((await shop.component("gateway")).url);
  const store = commerce({ ...gateway, staffToken: shop.staffToken });
  await store.buy([[await store.variant(), 1]]);
});

afterAll(async () => {
  await shop?.stop();
  rmSync(folder, { recursive: true, force: true });
});

/** Runs a page's examples in order, in a folder and with variables that are the page's own. */
async function runExamples(page: Page): Promise<void> {
  const shell = openShell({ folder: mkdtempSync(join(folder, "page-")), dataDir: shop.dataDir });
  const variables = {};
  for (const example of examplesOf(page).filter(isRunnable)) {
    if (example.language === "graphql") {
      const answer = await send(example, variables);
      checkAnswer(example, answer);
      Object.assign(variables, fieldsOf(answer));
    } else if (example.mark === "run until its output") {
      await follow(example, shell(aimAt(shop.port, example.code)));
    } else {
      const { code, stdout, stderr } = await shell(aimAt(shop.port, example.code)).ended;
      expect(code, `${example.code}\n${stdout}${stderr}`).toBe(0);
      checkAnswer(example, stdout);
    }
  }
}

async function send({ code, mark }: Example, variables: object): Promise<string> {
  const { url } = await shop.component(/^run at (.+)/.exec(mark)?.[1] ?? "gateway");
  const token = mark === "run as staff" ? shop.staffToken : undefined;
  return JSON.stringify(await graphqlClient(url).graphql(code, variables, token));
}

async function follow({ output }: Example, stream): Promise<void> {
  try {
    await expect.poll(stream.output).toMatch(new RegExp(patternOf(output.code)));
  } finally {
    if (stream.process.exitCode === null) {
      process.kill(-stream.process.pid);
    }
    await stream.ended;
  }
}

/** The blocks that nothing runs, and that give no reason. */
function neglectedIn(page: Page): Example[] {
  const isRunElsewhere = (example: Example) => {
    const runner = runnerOf(example);
    return runner && readFileSync(join(projectRoot, runner), "utf8").includes(basename(page.path));
  };
  return examplesOf(page).filter(
    (example) => !isRunnable(example) && !isExcused(example) && !isRunElsewhere(example),
  );
}

test("every block is run, or says why not", () => {
  const neglected = pages.flatMap((page) => neglectedIn(page).map(({ code }) => [page.path, code]));
  expect(neglected).toEqual([]);
});

for (const page of pages.filter((candidate) => examplesOf(candidate).some(isRunnable))) {
  test(`the examples in ${page.path} work`, () => runExamples(page));
}

describe("a page fails", () => {
  const fenced = (language: string, code: string) => `\`\`\`${language}\n${code}\n\`\`\`\n\n`;
  const pageOf = (...parts: string[]) => parsePage("wrong.md", parts.join(""));
  const mug = fenced("graphql", '{ product(handle: "enamel-mug") { title } }');
  const refused = 'mutation { createCart(currency: "?") { userErrors { code } } }';

  test.each([
    ["an unknown field", [fenced("graphql", "{ absent }")], "errors"],
    ["a refusal", [fenced("graphql", refused)], "userErrors"],
    ["nothing found", [mug.replace("enamel-mug", "absent")], "null"],
    ["other output", [mug, "<!-- output -->\n\n", fenced("json", '{ "data": {} }')], "equal"],
    ["a failing command", [fenced("sh", "false\necho done")], "expected 1"],
    ["an HTTP error", [fenced("sh", "curl -s http://127.0.0.1:4013/absent")], "expected 22"],
    ["another host", [fenced("sh", "echo http://shop.example/")], "only the shop"],
  ])("for %s", async (_what, parts, message) => {
    await expect(runExamples(pageOf(...parts))).rejects.toThrow(message);
  });

  test.each([
    ["a block that cannot run and has no mark", fenced("yaml", "a: b")],
    ["an indented block", "Run:\n\n    stoa up\n"],
    ["a mark without a reason", `<!-- not run: -->\n\n${fenced("sh", "true")}`],
    ["output that follows no example", `<!-- output -->\n\n${fenced("json", "{}")}`],
  ])("for %s", (_what, text) => {
    expect(neglectedIn(pageOf(text))).toHaveLength(1);
  });
});
