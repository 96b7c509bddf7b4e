import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Files, listFiles, root } from "./workspace.js";

export function generateProtobuf(): Files {
  const output = mkdtempSync(join(tmpdir(), "stoa-proto-"));
  try {
    execFileSync("buf", ["generate", "--output", output], { cwd: root, stdio: "inherit" });
    const files = listFiles("proto/gen", output);
    return files.map((file) => [file, readFileSync(join(output, file), "utf8")]);
  } finally {
    rmSync(output, { recursive: true });
  }
}
