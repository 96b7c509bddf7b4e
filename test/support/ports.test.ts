import { expect, it } from "vitest";
import { reservePorts } from "./ports.js";

it("does not give the ports of one test to those that come soon after it", async () => {
  const given = new Set<number>();
  for (let count = 0; count < 60; count++) {
    const { port, release } = await reservePorts();
    given.add(port);
    await release();
  }
  expect(given.size).toBe(60);
});
