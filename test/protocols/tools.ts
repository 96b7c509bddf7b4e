import { existsSync } from "node:fs";
import { join } from "node:path";
import { go } from "#test/go";
import { projectRoot, watch } from "#test/launcher";
import { workplaceOf } from "../../cli/backends/workplace.js";

const grpcurlVersion = "v1.9.3";

/** Gives what a program printed. A failure's message is what it complained of. */
async function run(file: string, args: string[], options = {}): Promise<string> {
  const env = { NO_PROXY: "127.0.0.1", no_proxy: "127.0.0.1", ...options.env };
  const { code, stdout, stderr } = await watch(file, args, { ...options, env }).ended;
  if (code !== 0) {
    throw new Error(`${file} ended with ${code}: ${stderr}${stdout}`);
  }
  return stdout;
}

export const curl = (...args: string[]) => run("curl", ["-sS", "--fail-with-body", ...args]);

export const bufCurl = (...args: string[]) =>
  run(join(projectRoot, "node_modules", ".bin", "buf"), ["curl", ...args]);

/** Builds grpcurl into the cache, once. It needs Go. */
export async function installGrpcurl() {
  const folder = join(workplaceOf("reviews", process.env).cache, `grpcurl-${grpcurlVersion}`);
  const file = join(folder, "grpcurl");
  if (!existsSync(file)) {
    const module = `github.com/fullstorydev/grpcurl/cmd/grpcurl@${grpcurlVersion}`;
    await run("go", ["install", module], { env: { ...go.env, GOBIN: folder } });
  }
  return (...args: string[]) => run(file, args);
}
