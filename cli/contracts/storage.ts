import { createHash } from "node:crypto";
import { postgresMajor } from "../data/directory.js";
import { type Contract, factsIn, listContract } from "./contract.js";
import { listCode, ownerOf, readSource } from "./sources.js";

const list = listContract({
  file: "storage.txt",
  subject: "the migrations",
  legend: "Each migration with the start of its SHA-256, and the PostgreSQL of data directories.",
  facts: () => [
    `embedded PostgreSQL ${postgresMajor}`,
    ...listCode()
      .filter((file) => /\/migrations\/[^/]+\.sql$/.test(file))
      .map(describeMigration),
  ],
});

export const storage: Contract = {
  ...list,
  breaks: (released, current) => [
    ...list.breaks(released, current),
    ...outOfOrder(migrationsIn(released), migrationsIn(current)),
  ],
};

function describeMigration(file: string): string {
  const checksum = createHash("sha256").update(readSource(file)).digest("hex").slice(0, 16);
  return `${ownerOf(file)} ${file.split("/").at(-1)} ${checksum}`;
}

function migrationsIn(text: string) {
  return factsIn(text)
    .map((fact) => fact.split(" "))
    .map(([owner = "", name = ""]) => ({ owner, name }))
    .filter(({ name }) => name.endsWith(".sql"));
}

type Migrations = ReturnType<typeof migrationsIn>;

/** A database that has had the later migration would refuse the earlier one. */
function outOfOrder(released: Migrations, current: Migrations): string[] {
  return current.flatMap(({ owner, name }) => {
    const names = released.filter((other) => other.owner === owner).map((other) => other.name);
    const later = names.includes(name) ? undefined : names.findLast((other) => other > name);
    return later ? [`${owner} ${name} is new, and must be numbered after ${later}.`] : [];
  });
}
