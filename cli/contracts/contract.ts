/** One kind of thing that a release promises to keep, as the text of a file in baseline/. */
export interface Contract {
  file: string;
  /** As in "the commands are compatible with the baseline". */
  subject: string;
  /** The text as the code would have it today. */
  describe(): string | Promise<string>;
  /** What relies on the released text and would fail on the current one. */
  breaks(released: string, current: string): string[];
}

/** A line such as "stoa token needs --staff". The part before the verb is itself a line, or empty. */
const demand = /^(?:(.+) )?needs /;

/**
 * A contract of one fact a line. Lines may be added and may not go. For a demand it is the other way
 * round: it may go, and only something that is new may bring one.
 */
export function listContract(list: {
  file: string;
  subject: string;
  legend: string;
  facts(): string[] | Promise<string[]>;
}): Contract {
  const { file, subject, legend, facts } = list;
  return {
    file,
    subject,
    describe: async () => [`# ${legend}`, ...new Set((await facts()).toSorted()), ""].join("\n"),
    breaks: (released, current) => listBreaks(factsIn(released), factsIn(current)),
  };
}

export function factsIn(text: string): string[] {
  return text.split("\n").filter((line) => line !== "" && !line.startsWith("#"));
}

function listBreaks(released: string[], current: string[]): string[] {
  const gone = released.filter((fact) => !current.includes(fact) && !demand.test(fact));
  const newDemands = current.filter((fact) => {
    const [isDemand, demander] = demand.exec(fact) ?? [];
    return isDemand && !released.includes(fact) && (!demander || released.includes(demander));
  });
  return [
    ...gone.map((fact) => `Removed or changed: ${fact}`),
    ...newDemands.map((fact) => `Newly required: ${fact}`),
  ];
}
