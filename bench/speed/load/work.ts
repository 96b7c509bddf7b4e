import type { z } from "zod";
import { createRandom } from "../../random.js";
import type { WorkName } from "../run.js";
import { type Endpoint, readData } from "./endpoint.js";

export const readers = 16;
export const buyers = 8;

export interface Work {
  connections: number;
  /** Whether it leaves events or jobs behind, whose CPU time is part of its cost. */
  leavesWork: boolean;
  /** Does it once, and throws unless the answer is right. */
  perform(): Promise<void>;
}

/** Sends one of the cases at random each time. */
export function readingWork<Case extends { variables: object }, Data>(options: {
  endpoint: Pick<Endpoint, "post">;
  query: string;
  data: z.ZodType<Data>;
  cases: readonly Case[];
  check(data: Data, asked: Case): void;
}): Work {
  const { endpoint, query, data, cases, check } = options;
  const random = createRandom(1);
  const requests = cases.map((asked) => ({
    asked,
    body: Buffer.from(JSON.stringify({ query, variables: asked.variables })),
  }));
  const checked = new Map<Case, Buffer>();
  return {
    connections: readers,
    leavesWork: false,
    async perform() {
      const { asked, body } = random.pick(requests);
      const answer = (await endpoint.post(body)).body;
      // The very bytes that passed the check for this request would pass it again.
      if (!checked.get(asked)?.equals(answer)) {
        check(readData(answer, data), asked);
        checked.set(asked, answer);
      }
    },
  };
}

/** Of every twenty, ten are products, nine are listings and one is a checkout. */
export function mixedWork({ listing, product, checkout }: Record<WorkName, Work>): Work {
  let turn = 0;
  return {
    connections: readers,
    leavesWork: true,
    perform() {
      turn = (turn + 1) % 20;
      const read = turn % 2 === 0 ? listing : product;
      return (turn === 0 ? checkout : read).perform();
    },
  };
}
