import { spawn } from "node:child_process";
import { once } from "node:events";
import type { Command } from "./child.js";

/** Runs a program to its end and gives what it printed. A failure's message is one line. */
export async function runTool({ file, args, options }: Command): Promise<string> {
  const tool = spawn(file, args, { ...options, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  let complaints = "";
  tool.stdout.setEncoding("utf8").on("data", (text) => {
    output += text;
  });
  tool.stderr.setEncoding("utf8").on("data", (text) => {
    complaints += text;
  });
  const [code, signal] = await once(tool, "close");
  if (code !== 0) {
    const [firstLine] = complaints.trim().split("\n");
    throw new Error(firstLine || `${file} ended with ${signal ?? `exit code ${code}`}`);
  }
  return output;
}

export function succeeds(command: Command): Promise<boolean> {
  return runTool(command).then(
    () => true,
    () => false,
  );
}
