import * as fs from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { projectRoot } from "#test/launcher";
import { cacheOf } from "../../cli/data/cache.js";

/** Settings that would send a tool's files somewhere other than the home directory. */
const redirections =
  /^(XDG_|STOA_|BUF_|PIP_(NO_)?CACHE_DIR|GO(PATH|CACHE|MODCACHE|TMPDIR)$|npm_(?!config_(registry|ca|.*proxy)))/i;

/** Someone with an empty home and temp folder, who reaches the registries as the real user does. */
export function createNewUser(folder: string) {
  const home = join(folder, "home");
  const temp = join(folder, "temp");
  const cache = join(home, ".cache", "stoa");
  // The one thing that is not new: Go's dependencies take minutes to compile.
  const goCache = join(cacheOf(process.env), "go");
  for (const path of [temp, cache, goCache]) {
    fs.mkdirSync(path, { recursive: true });
  }
  fs.symlinkSync(goCache, join(cache, "go"));

  const config = process.env.XDG_CONFIG_HOME || join(homedir(), ".config");
  const unset = [
    ...Object.keys(process.env).filter((name) => redirections.test(name)),
    "STOA_SKIP",
  ];
  const checkoutTools = join(projectRoot, "node_modules");
  const places = process.env.PATH.split(delimiter).filter((at) => !at.startsWith(checkoutTools));
  const environment = {
    ...Object.fromEntries(unset.map((name) => [name, undefined])),
    HOME: home,
    TMPDIR: temp,
    PATH: places.join(delimiter),
    GOENV: process.env.GOENV ?? join(config, "go", "env"),
    PIP_CONFIG_FILE: process.env.PIP_CONFIG_FILE ?? join(config, "pip", "pip.conf"),
    npm_config_userconfig: process.env.npm_config_userconfig ?? join(homedir(), ".npmrc"),
  };
  return { home, temp, cache, environment };
}
