import { describe, expect, it } from "vitest";
import { createReadScopes } from "../resilience/read-scope.js";
import { shareReads } from "./shared-reads.js";

function createReader(answer = async (keys) => keys.map((key) => ({ key }))) {
  const statements = [];
  const read = shareReads(
    (keys) => {
      statements.push(keys);
      return answer(keys);
    },
    ({ key }) => key,
  );
  return { read, statements };
}

describe("shared reads", () => {
  it("take one statement for those asked together, with each key once", async () => {
    const { read, statements } = createReader();
    const [first, second] = await Promise.all([read(["a", "b"]), read(["b", "c"])]);
    expect(statements).toEqual([["a", "b", "c"]]);
    expect([first.get("a"), second.get("c")]).toEqual([{ key: "a" }, { key: "c" }]);
  });

  it("never join a statement that has begun, which may have missed a write", async () => {
    let stored = "old";
    const finishers = [];
    const { read, statements } = createReader((keys) => {
      const rows = keys.map((key) => ({ key, stored }));
      return new Promise((resolve) => finishers.push(() => resolve(rows)));
    });
    const before = read(["a"]);
    await expect.poll(() => statements).toHaveLength(1);
    stored = "new";
    const after = read(["a"]);
    await expect.poll(() => statements).toHaveLength(2);
    for (const finish of finishers) {
      finish();
    }
    expect([(await before).get("a").stored, (await after).get("a").stored]).toEqual(["old", "new"]);
  });

  it("start another statement rather than let one grow without limit", async () => {
    const { read, statements } = createReader();
    const keysFrom = (start) => Array.from({ length: 400 }, (_, index) => `${start + index}`);
    await Promise.all([0, 400, 800].map((start) => read(keysFrom(start))));
    expect(statements.map((keys) => keys.length)).toEqual([800, 400]);
  });

  it("leave out a read that its caller's deadline may cancel", async () => {
    const { read, statements } = createReader();
    const hurried = { requestId: "hurried", deadline: Date.now() + 4000 };
    await Promise.all([createReadScopes().run(hurried, () => read(["a"])), read(["b"])]);
    expect(statements).toEqual([["a"], ["b"]]);
  });
});
