import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { runBuf } from "../buf.js";
import type { Contract } from "./contract.js";
import { listFolder, readSource } from "./sources.js";

/** Every .proto file without its comments, each under a line with its path. Events are among them. */
export const protos: Contract = {
  file: "protos.txt",
  subject: "the RPCs and events",
  describe: () =>
    listFolder("proto")
      .filter((file) => file.endsWith(".proto"))
      .map((file) => `// ${file}\n${readSource(file).replace(/^ *(\/\/.*)?\n/gm, "")}`)
      .join("\n"),
  breaks,
};

/** By the rules in today's buf.yaml. */
function breaks(released: string, current: string): string[] {
  const folder = fs.mkdtempSync(join(tmpdir(), "stoa-check-"));
  try {
    unpack(released, join(folder, "released"));
    unpack(current, join(folder, "current"));
    const { isOk, complaints } = runBuf(
      ["breaking", "--against", "../released"],
      join(folder, "current"),
    );
    // Its line numbers are those of the files without comments.
    return isOk ? [] : complaints.split("\n").map((line) => line.replace(/:\d+:\d+:/, ": "));
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

function unpack(text: string, folder: string): void {
  fs.mkdirSync(folder);
  fs.writeFileSync(join(folder, "buf.yaml"), readSource("buf.yaml"));
  for (const section of text.split(/^(?=\/\/ )/m)) {
    const [, file] = /^\/\/ (proto\/[\w/-]+\.proto)\n/.exec(section) ?? [];
    if (!file) {
      throw new Error(`Expected the path of a .proto file, but got "${section.split("\n")[0]}".`);
    }
    fs.mkdirSync(dirname(join(folder, file)), { recursive: true });
    fs.writeFileSync(join(folder, file), section);
  }
}
