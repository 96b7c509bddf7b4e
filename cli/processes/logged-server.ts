import * as fs from "node:fs";
import { dirname } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { type Command, type Server, startChild } from "./child.js";

const largestLogBytes = 10 * 1024 * 1024;

/** Starts a server whose output goes to a file, where it also says that it is ready. */
export async function startLoggedServer(options: {
  command: Command;
  stopSignal: NodeJS.Signals;
  logFile: string;
  readyText: string;
}): Promise<Server> {
  const { command, stopSignal, logFile, readyText } = options;
  const log = openLog(logFile);
  const start = fs.fstatSync(log).size;
  const child = await startChild(
    { ...command, options: { ...command.options, stdio: ["ignore", log, log] } },
    stopSignal,
  ).finally(() => fs.closeSync(log));
  const written = () => fs.readFileSync(logFile).subarray(start).toString();

  async function waitUntilReady(): Promise<void> {
    while (!written().includes(readyText)) {
      const ending = await Promise.race([child.ended, pause(25)]);
      if (ending) {
        throw new Error(`${complaintIn(written()) ?? ending} (see ${logFile})`);
      }
    }
  }

  return { ...child, waitUntilReady };
}

function openLog(file: string): number {
  fs.mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  if (fs.existsSync(file) && fs.statSync(file).size > largestLogBytes) {
    fs.renameSync(file, `${file}.1`);
  }
  return fs.openSync(file, "a", 0o600);
}

function complaintIn(output: string): string | undefined {
  return /(?:FATAL:|PANIC:|\[FTL\]) +(.+)/.exec(output)?.[1];
}
