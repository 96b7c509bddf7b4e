import { prepareOrExit } from "./checkout.js";

await prepareOrExit();
