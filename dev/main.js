// `npm run dev`: `stoa up`, built and started again when the source changes. Like bin/, this is
// plain JavaScript, since it must run while the source does not build.
import { once } from "node:events";
import { installDependencies, root } from "../bin/checkout.js";
import { requireNodeVersion } from "../bin/node-version.js";
import { stopWithNpm } from "../bin/npm-parent.js";
import { createReloader } from "./reloader.js";
import { watchSource } from "./watch.js";

requireNodeVersion();
stopWithNpm();
try {
  installDependencies();
} catch (error) {
  console.error(`stoa: ${error instanceof Error ? error.message : error}`);
  process.exit(1);
}

const stop = new AbortController();
const stopped = once(stop.signal, "abort");
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  process.on(signal, () => stop.abort());
}

const reloader = createReloader({ root, flags: process.argv.slice(2), stopping: stop.signal });
const stopWatching = await watchSource(root, reloader.request);
reloader.request(["build", "restart"]);

await stopped;
await Promise.all([stopWatching(), reloader.dispose()]);
