#!/usr/bin/env node
import { prepareOrExit } from "./checkout.js";
import { stopWithNpm } from "./npm-parent.js";

stopWithNpm();
await prepareOrExit();
process.setSourceMapsEnabled(true);
await import(new URL("../dist/cli/main.js", import.meta.url).href);
