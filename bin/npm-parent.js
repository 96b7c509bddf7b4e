/** npm passes signals on to its script, but not one that kills it, and the shop would live on. */
export function stopWithNpm() {
  // Every descendant of npm has this variable, so it must be npm that was asked to run Stoa.
  if (!/\b(stoa|dev\/main\.js)\b/.test(process.env.npm_lifecycle_script ?? "")) {
    return;
  }
  const parent = process.ppid;
  const timer = setInterval(() => {
    if (process.ppid !== parent) {
      clearInterval(timer);
      process.kill(process.pid, "SIGTERM");
    }
  }, 500);
  timer.unref();
}
