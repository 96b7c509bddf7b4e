/** Ends the process on a Node that would fail later with a less helpful error. */
export function requireNodeVersion() {
  const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    console.error(`stoa: Node ${process.versions.node} is too old. Install Node 20.19 or later.`);
    process.exit(1);
  }
}
