import { expect, it } from "vitest";
import { domains } from "../../subgraphs/registry.js";
import { surfaceOf } from "./surface.js";
import { readRows } from "./table.js";

it.each([...domains.map(({ name }) => name), "gateway"])(
  "test/access/rows/%s.txt has a row for every RPC, root field and entity",
  (domain) => {
    const covered = new Set(readRows(domain).map(({ subject }) => subject));
    expect([...covered].sort()).toEqual([...new Set(surfaceOf(domain))].sort());
  },
);
