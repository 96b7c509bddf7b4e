import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { ensureBuilt } from "./build.js";
import { go } from "./go.js";

let folder: string;
let builds: number;

beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), "stoa test "));
  fs.mkdirSync(join(folder, "source"));
  builds = 0;
});

afterEach(() => fs.rmSync(folder, { recursive: true }));

const write = (file: string, text: string) => fs.writeFileSync(join(folder, "source", file), text);

function workplace(environment = process.env) {
  return { source: join(folder, "source"), cache: join(folder, "cache"), environment };
}

/** Builds in a language whose programs are shell scripts that fill the folder they are given. */
function build(options = {}) {
  const toolchain = {
    check: async () => "1",
    isInput: (path) => path.endsWith(".sh"),
    build: ({ run, output }) => run({ file: "sh", args: ["build.sh", output] }),
    command: ({ output }) => ({ file: join(output, "result"), args: [] }),
  };
  const beforeBuilding = () => builds++;
  return ensureBuilt({
    name: "demo",
    toolchain,
    workplace: workplace(),
    beforeBuilding,
    ...options,
  });
}

const leftInCache = () => fs.readdirSync(join(folder, "cache", "backends", "demo"));

test("a build is reused until one of its inputs changes", async () => {
  write("build.sh", 'echo one > "$1/result"');
  const first = await build();
  write("notes.txt", "not an input");
  expect(await build()).toEqual(first);
  expect(builds).toBe(1);

  write("build.sh", 'echo two > "$1/result"');
  expect(fs.readFileSync((await build()).file, "utf8")).toBe("two\n");
});

test("a failed build says why in one line, and leaves only its log", async () => {
  write("build.sh", "echo fetching; echo no such module >&2; exit 1");
  await expect(build()).rejects.toThrow(/^The build failed: no such module \(see .+\.log\)\.$/);
  expect(leftInCache()).toEqual([expect.stringMatching(/\.log$/)]);
});

test("a background build has the lowest priority, and stops when told to", async () => {
  write("build.sh", "ps -o nice= -p $$ > ../priority; exec sleep 600");
  const stop = new AbortController();
  const building = build({ isBackground: true, signal: stop.signal });
  await expect.poll(() => fs.readFileSync(join(folder, "priority"), "utf8").trim()).toBe("19");
  stop.abort();
  await expect(building).rejects.toThrow("SIGINT");
});

test("a Go that is missing or too old is named, with the version to install", async () => {
  write("go.mod", "module demo\n\ngo 1.26.0\n");
  const check = () => go.check(workplace({ PATH: join(folder, "source") }));
  await expect(check()).rejects.toThrow("Go was not found. Install Go 1.26.0 or later");

  write("go", "#!/bin/sh\necho go version go1.9.7 linux/amd64");
  fs.chmodSync(join(folder, "source", "go"), 0o755);
  await expect(check()).rejects.toThrow("Go 1.9.7 is too old. Install Go 1.26.0 or later");
});
