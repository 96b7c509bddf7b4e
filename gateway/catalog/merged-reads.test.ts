import { describe, expect, it } from "vitest";
import { newCall } from "#platform/rpc/call";
import { withMergedReads } from "./merged-reads.js";

const listing = { query: "{ products }", variables: { page: 1 } };

function openCatalog() {
  const asked = [];
  const graph = withMergedReads({
    execute: () => new Promise((resolve, reject) => asked.push({ resolve, reject })),
  });
  return { asked, ask: (request = listing, call = {}) => graph.execute(request, newCall(call)) };
}

describe("public reads that are the same", () => {
  it("share one fetch, each with its own copy, and leave nothing behind", async () => {
    const { asked, ask } = openCatalog();
    const answers = Promise.all([ask(), ask(), ask()]);
    expect(asked).toHaveLength(1);
    asked[0].resolve({ data: { products: [1] } });
    expect(await answers).toEqual(Array(3).fill({ data: { products: [1] } }));
    expect(new Set((await answers).map(({ data }) => data)).size).toBe(3);
    void ask();
    expect(asked).toHaveLength(2);
  });

  it("do not share the failure of the one that went first", async () => {
    const { asked, ask } = openCatalog();
    const [first, second] = [ask(), ask()];
    asked[0].reject(new Error("The caller has gone."));
    await expect(first).rejects.toThrow("gone");
    await expect.poll(() => asked).toHaveLength(2);
    asked[1].resolve({ data: { products: [] } });
    expect(await second).toEqual({ data: { products: [] } });
  });

  it("do not reach across a mutation", async () => {
    const { asked, ask } = openCatalog();
    void ask();
    const change = ask({ query: "mutation { deleteProduct }" }, { token: "staff" });
    asked[1].resolve({ data: {} });
    await change;
    void ask();
    expect(asked).toHaveLength(3);
  });
});

const cartLines = { query: "query { _entities }", variables: { representations: [] } };

it.each([
  ["a token", [listing, { token: "staff" }], [listing, {}]],
  ["the same token", [listing, { token: "one" }], [listing, { token: "one" }]],
  ["other variables", [listing, {}], [{ ...listing, variables: { page: 2 } }, {}]],
  ["entities, such as a cart's lines", [cartLines, {}], [cartLines, {}]],
  ["an earlier deadline", [listing, { deadline: 2 }], [listing, { deadline: 1 }]],
])("a read with %s has a fetch of its own", (_name, first, second) => {
  const { asked, ask } = openCatalog();
  void ask(...first);
  void ask(...second);
  expect(asked).toHaveLength(2);
});
