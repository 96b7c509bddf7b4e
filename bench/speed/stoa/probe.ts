// Loaded into Stoa's processes with --import. It does nothing until it is asked, by `askProbe`.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { Session } from "node:inspector/promises";
import { join } from "node:path";

const path = join(process.env.BENCH_PROBE_DIRECTORY ?? "", String(process.pid));
let connected: Session | undefined;

const commands: Record<string, () => Promise<unknown>> = {
  async startProfile() {
    await session().post("Profiler.enable");
    await session().post("Profiler.start");
    return null;
  },
  async stopProfile() {
    const { profile } = await session().post("Profiler.stop");
    return profile;
  },
  async collectGarbage() {
    await session().post("HeapProfiler.collectGarbage");
    return process.memoryUsage();
  },
};

process.on("SIGUSR2", async () => {
  const answer = await commands[readFileSync(`${path}.question`, "utf8")]?.();
  writeFileSync(`${path}.draft`, JSON.stringify(answer));
  renameSync(`${path}.draft`, `${path}.answer`);
});

function session(): Session {
  if (!connected) {
    connected = new Session();
    connected.connect();
  }
  return connected;
}
