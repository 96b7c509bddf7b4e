import { prepareOrExit } from "./checkout.js";

// The storefront cannot be bundled until the operations that it imports have been generated.
await prepareOrExit({ isServerOnly: process.argv.includes("--server-only") });
