import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { build } from "../bin/build.js";
import { createShop } from "./shop.js";

/** @typedef {import("./watch.js").Step} Step */

/**
 * Runs the steps that changes ask for, one reload at a time. A step that fails stays due, with
 * those after it, and the shop keeps running as it was.
 * @param {{ root: string, flags: string[], stopping: AbortSignal }} options
 */
export function createReloader({ root, flags, stopping }) {
  const shop = createShop({ root, flags, stopping });
  /** @type {Set<Step>} */
  const due = new Set();
  let queue = Promise.resolve();
  let isQueued = false;

  /** @type {[Step, () => Promise<void>][]} */
  const steps = [
    ["generate", () => generate(root, "scripts/generate.js", stopping)],
    ["generate-graphs", () => generate(root, "dev/generate-graphs.js", stopping)],
    ["build", () => build(root)],
    ["restart", () => shop.restart()],
  ];

  async function reload() {
    const taken = new Set(due);
    const isRestart = taken.has("restart");
    due.clear();
    isQueued = false;
    try {
      for (const [step, run] of steps.filter(([step]) => taken.has(step))) {
        stopping.throwIfAborted();
        await run();
        taken.delete(step);
      }
      if (!isRestart) {
        console.log("Built the storefront. Reload the page to see it.");
      }
    } catch (error) {
      taken.forEach((step) => void due.add(step));
      if (!stopping.aborted) {
        console.error(`${error instanceof Error ? error.message : error}\nWaiting for a change.`);
      }
    }
  }

  return {
    /** @param {Step[]} wanted */
    request(wanted) {
      for (const step of wanted) {
        due.add(step);
      }
      if (wanted.length > 0 && !isQueued) {
        isQueued = true;
        queue = queue.then(reload);
      }
    },
    async dispose() {
      await Promise.all([queue, shop.stop()]);
    },
  };
}

/**
 * A generator reads the schemas from dist/, so they go there first.
 * @param {string} root
 * @param {string} script
 * @param {AbortSignal} signal
 */
async function generate(root, script, signal) {
  await build(root, { isServerOnly: true });
  const generator = spawn(process.execPath, [join(root, "dist", script)], {
    cwd: root,
    stdio: ["ignore", "inherit", "inherit"],
    signal,
  });
  const [code] = await once(generator, "close");
  if (code !== 0) {
    throw new Error("The code could not be generated. The reason is above.");
  }
}
