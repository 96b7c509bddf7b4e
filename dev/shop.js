import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";

const welcome = { firstLine: "Stoa is ready.", lastLine: "Press Ctrl-C to stop." };

/**
 * `stoa up` as a child. All of it restarts, so a change to the launcher counts too, and the launcher
 * applies new migrations and builds a backend that has changed.
 * @param {{ root: string, flags: string[], stopping: AbortSignal }} options
 */
export function createShop({ root, flags, stopping }) {
  const args = ["--enable-source-maps", join(root, "dist", "cli", "main.js"), "up", ...flags];
  let stop = async () => {};
  let hasWelcomed = false;
  let isInWelcome = false;

  /**
   * The welcome is long, so it is shown once.
   * @param {string} line
   */
  function relay(line) {
    isInWelcome ||= line === welcome.firstLine;
    if (!isInWelcome || !hasWelcomed) {
      console.log(line);
    }
    if (line === welcome.lastLine) {
      console.log(hasWelcomed ? "Reloaded." : "\nWatching the source for changes.");
      hasWelcomed = true;
      isInWelcome = false;
    }
  }

  function start() {
    // The launcher stops when the channel closes, so it ends even if this process is killed.
    const launcher = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "inherit", "ipc"] });
    let isWanted = true;
    const ended = once(launcher, "close").then(([code]) => {
      if (isWanted && !stopping.aborted) {
        console.error(`The shop has ${code === 0 ? "stopped" : "failed"}.\nWaiting for a change.`);
      }
    });
    if (launcher.stdout) {
      createInterface({ input: launcher.stdout }).on("line", relay);
    }
    stop = () => {
      isWanted = false;
      launcher.kill("SIGTERM");
      return ended;
    };
  }

  return {
    /** Does not wait for the shop to be ready, so that the next change can cut its start short. */
    async restart() {
      if (hasWelcomed) {
        console.log("Restarting.");
      }
      await stop();
      stopping.throwIfAborted();
      start();
    },
    stop: () => stop(),
  };
}
