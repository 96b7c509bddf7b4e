import { sharedSettings } from "#platform/config/settings";
import { components, launcherPorts } from "../components.js";
import { listContract } from "./contract.js";
import { findIn, listCode, ownerOf } from "./sources.js";

/**
 * A server puts its table of routes together as it starts, and most cannot start without a
 * database. So the paths are read from the code, in each form that it gives one.
 */
const routeForms = [
  /(?<![?=] )"(\/[\w./-]+)"[:(]/g, // "/path": route, or "/path"(request) {}
  /\broutes\[[`"](\/[^`"]+)[`"]\]/g,
  /\b(?:path ===|\w+Path =) "(\/[\w./-]+)"/g,
  /\.Handle(?:Func)?\("(?:[A-Z]+ )?(\/[\w./-]+)"/g,
];

export const routes = listContract({
  file: "routes.txt",
  subject: "the HTTP routes",
  legend: "A path, after the part of the code that serves it. Those of platform are shared.",
  facts: () => listCode().flatMap(routesIn),
});

export const ports = listContract({
  file: "ports.txt",
  subject: "the components and their ports",
  legend: "Each component, and where it listens by default.",
  facts() {
    const firstPort = sharedSettings.parse({}).STOA_PORT;
    return [...components, { name: "launcher", ports: launcherPorts }].flatMap(({ name, ports }) =>
      Object.entries(ports).map(([use, offset]) => `${name} ${use} ${firstPort + offset}`),
    );
  },
});

/** What GraphiQL's page loads is its own business. */
function routesIn(file: string): string[] {
  return routeForms
    .flatMap((form) => findIn(file, form))
    .filter((path) => !path.startsWith("/graphiql/"))
    .map((path) => `${ownerOf(file)} ${path.replace(/\$\{.*?\}/g, "*")}`);
}
