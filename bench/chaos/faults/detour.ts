// Loaded into each process of the shop before its own code. The launcher gives them all the same
// settings, and a domain that is told its own address would run without its service.
import { componentSetting } from "#platform/config/settings";

const [command, ...names] = process.argv.slice(2);

for (const [domain, url] of new URLSearchParams(process.env.CHAOS_DETOURS)) {
  if (command === "run" && !names.includes(domain)) {
    process.env[componentSetting(domain, "RPC_URL")] = url;
  }
}
