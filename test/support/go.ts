import { findGo } from "../../scripts/go-modules.js";

/** How to run Go in the reviews module. Without Go it is undefined, loudly, and in CI it throws. */
export const go = await findGo("reviews", "the tests");

/** A first build compiles every dependency. This only ends one that hangs. */
export const buildTimeoutMs = 900_000;
