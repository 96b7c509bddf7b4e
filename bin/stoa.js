#!/usr/bin/env node
import { existsSync } from "node:fs";
import { requireNodeVersion } from "./node-version.js";
import { stopWithNpm } from "./npm-parent.js";

const main = new URL("../dist/cli/main.js", import.meta.url);

requireNodeVersion();
stopWithNpm();
// An installed package comes built, and without the files that would build it.
if (existsSync(new URL("checkout.js", import.meta.url))) {
  const { prepareOrExit } = await import("./checkout.js");
  await prepareOrExit();
} else if (!existsSync(main)) {
  console.error(
    "stoa: This package was not built, because npm did not run its prepare script. " +
      "Install or pack it again without --ignore-scripts.",
  );
  process.exit(1);
}
process.setSourceMapsEnabled(true);
await import(main.href);
