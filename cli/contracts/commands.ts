import { join } from "node:path";
import { checkoutRoot } from "../checkout.js";
import { runTool } from "../processes/run-tool.js";
import { factsIn, listContract } from "./contract.js";

const printer = join(checkoutRoot, "dist", "cli", "contracts", "print-commands.js");

export const commands = listContract({
  file: "commands.txt",
  subject: "the commands",
  legend: "Each command, its flags with their choices, and its arguments by position.",
  facts: async () => factsIn(await runTool({ file: process.execPath, args: [printer] })),
});
