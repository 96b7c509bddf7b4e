// Fails if go vet or gofmt has anything to say.
import { spawnSync } from "node:child_process";
import { findGo, goDomains } from "./go-modules.js";

for (const domain of goDomains) {
  const options = await findGo(domain, "the Go lint");
  if (options) {
    const vet = spawnSync("go", ["vet", "./..."], { ...options, stdio: "inherit" });
    const format = spawnSync("gofmt", ["-d", "."], { ...options, encoding: "utf8" });
    process.stderr.write(format.error?.message ?? `${format.stdout}${format.stderr}`);
    if (vet.status !== 0 || format.status !== 0 || format.stdout !== "") {
      process.exitCode = 1;
    }
  }
}
