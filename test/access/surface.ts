import { readFileSync } from "node:fs";
import { parse, print } from "graphql";
import { domainOf } from "#platform/rpc/channel";

const services = Object.values(
  import.meta.glob("../../proto/gen/stoa/*/*/*_pb.ts", { eager: true }),
)
  .flatMap(Object.values)
  .filter((value) => value?.kind === "service");

export function methodsOf(domain: string) {
  return services
    .filter((service) => domainOf(service) === domain)
    .flatMap(({ methods }) => methods);
}

/** Every way into a domain, named as the table names it. */
export function surfaceOf(domain: string): string[] {
  const folder = domain === "gateway" ? "gateway/system" : `subgraphs/${domain}`;
  const file = new URL(`../../${folder}/graph/schema.graphql`, import.meta.url);
  const { definitions } = parse(readFileSync(file, "utf8"));
  return [
    ...methodsOf(domain).map(({ name }) => `rpc ${name}`),
    ...definitions.flatMap(entrancesOf),
  ];
}

function entrancesOf({ name, fields = [], directives = [] }): string[] {
  if (["Query", "Mutation", "Subscription"].includes(name?.value)) {
    return fields.map((field) => `${name.value.toLowerCase()} ${field.name.value}`);
  }
  const keys = directives.map(print).filter((directive) => directive.startsWith("@key"));
  return keys.some((key) => !key.includes("resolvable: false")) ? [`entity ${name.value}`] : [];
}
