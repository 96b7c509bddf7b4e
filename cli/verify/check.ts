import type { Source } from "./source.js";

type Figure = string | number | bigint | boolean;

/** Two figures that should agree, and do not. */
export interface Finding {
  /** First the record that was checked, then any others that are involved. */
  ids: string[];
  what: string;
  expected: string;
  actual: string;
}

/** What is wrong with one record. Its own id is added for it. */
export type Mismatch = Omit<Finding, "ids"> & { relatedIds?: string[] };

/** What was found of some records, by id. A sound one has an empty list. */
export type Verdicts = Map<string, Mismatch[]>;

export interface Check {
  name: string;
  domains: string[];
  scan(): AsyncIterable<Verdicts>;
  /** Takes at most one page of ids. */
  inspect(ids: string[]): Promise<Verdicts>;
}

export function mismatchUnless(
  holds: boolean,
  what: string,
  figures: { expected: Figure; actual: Figure; relatedIds?: string[] },
): Mismatch[] {
  const { expected, actual, relatedIds } = figures;
  return holds ? [] : [{ what, expected: String(expected), actual: String(actual), relatedIds }];
}

export function compare(what: string, figures: Parameters<typeof mismatchUnless>[2]): Mismatch[] {
  return mismatchUnless(String(figures.expected) === String(figures.actual), what, figures);
}

export function checkEach<Row>(
  name: string,
  source: Source<Row>,
  judge: (row: Row) => Mismatch[],
): Check {
  const verdictsOf = (rows: Map<string, Row>) =>
    new Map([...rows].map(([id, row]) => [id, judge(row)]));
  return {
    name,
    domains: [source.domain],
    async *scan() {
      for await (const rows of source.pages()) {
        yield verdictsOf(rows);
      }
    },
    inspect: async (ids) => verdictsOf(await source.find(ids)),
  };
}

/** Judges two domains' records with the same id. Either may lack one, so both are walked. */
export function checkPairs<Owned, Follower>(
  name: string,
  [owner, follower]: [Source<Owned>, Source<Follower>],
  judge: (owned: Owned | undefined, follower: Follower | undefined) => Mismatch[],
): Check {
  const verdictsOf = (ids: string[], owned: Map<string, Owned>, others: Map<string, Follower>) =>
    new Map(ids.map((id) => [id, judge(owned.get(id), others.get(id))]));
  return {
    name,
    domains: [owner.domain, follower.domain],
    async *scan() {
      for await (const owned of owner.pages()) {
        const ids = [...owned.keys()];
        yield verdictsOf(ids, owned, await follower.find(ids));
      }
      for await (const others of follower.pages()) {
        const owned = await owner.find([...others.keys()]);
        const orphanIds = [...others.keys()].filter((id) => !owned.has(id));
        yield verdictsOf(orphanIds, owned, others);
      }
    },
    inspect: async (ids) => verdictsOf(ids, await owner.find(ids), await follower.find(ids)),
  };
}
