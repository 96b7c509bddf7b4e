import type { Run } from "../run.js";
import { median, percentile, type Spread, spreadOf } from "../statistics.js";
import {
  type ByGroup,
  cpuMsOf,
  groups,
  megabytesOf,
  type Processes,
  totalOf,
  untilIdle,
} from "../usage.js";
import { drive } from "./drive.js";
import type { Work } from "./work.js";

/** One of the things that are compared. */
export interface Side {
  name: string;
  processes: Processes;
  /** Runs `during`, and writes a CPU profile of that time if the run asks for one. */
  profile?<Result>(name: string, during: () => Promise<Result>): Promise<Result>;
}

export interface Round {
  seconds: number;
  latencies: number[];
  cpuMs: ByGroup;
  generatorCpuMs: number;
  megabytes: ByGroup;
  catchUpSeconds: number;
}

export type Rate = { side: string; work: string } & ReturnType<typeof summarize>;

const warmRequests = 5000;
const mostWarmUpRounds = 5;

export async function measure(run: Run, side: Side, name: string, work: Work): Promise<Rate> {
  run.onProgress(`Measuring ${side.name}: ${name}.`);
  await warmUp(run, work);
  await untilIdle(side.processes, run.stopping);
  async function measureRounds(): Promise<Round[]> {
    const rounds = [];
    while (rounds.length < run.rounds) {
      rounds.push(await measureRound(run, side, work));
    }
    return rounds;
  }
  const rounds = await (side.profile?.(`${side.name} ${name}`, measureRounds) ?? measureRounds());
  return { side: side.name, work: name, ...summarize(rounds) };
}

/** V8 optimizes by calls and not by time, so a slow side gets longer. */
export async function warmUp({ seconds, stopping: signal }: Run, work: Work): Promise<void> {
  let requests = 0;
  for (let round = 0; round < mostWarmUpRounds && requests < warmRequests; round++) {
    requests += (await drive(work, { seconds, signal })).latencies.length;
  }
}

async function measureRound(run: Run, { processes }: Side, work: Work): Promise<Round> {
  const before = cpuMsOf(processes);
  const generatorBefore = process.cpuUsage();
  const driven = await drive(work, { seconds: run.seconds, signal: run.stopping });
  const { user, system } = process.cpuUsage(generatorBefore);
  const catchUpSeconds = work.leavesWork ? await untilIdle(processes, run.stopping) : 0;
  const after = cpuMsOf(processes);
  return {
    ...driven,
    cpuMs: byGroup(after, (group) => (after[group] ?? 0) - (before[group] ?? 0)),
    generatorCpuMs: (user + system) / 1000,
    megabytes: megabytesOf(processes),
    catchUpSeconds,
  };
}

/** Each figure is the median of the rounds' own. */
export function summarize(rounds: readonly Round[]) {
  const middle = (figure: (round: Round) => number) => median(rounds.map(figure));
  const perRequest = (figure: (round: Round) => number) =>
    middle((round) => figure(round) / round.latencies.length);
  const present = rounds[0]?.cpuMs ?? {};
  const perSecond: Spread = spreadOf(rounds.map((each) => each.latencies.length / each.seconds));
  return {
    perSecond,
    p50Ms: middle(({ latencies }) => percentile(latencies, 50)),
    p99Ms: middle(({ latencies }) => percentile(latencies, 99)),
    cpuMs: perRequest(({ cpuMs }) => totalOf(cpuMs)),
    cpuMsByGroup: byGroup(present, (group) => perRequest(({ cpuMs }) => cpuMs[group] ?? 0)),
    generatorCpuMs: perRequest(({ generatorCpuMs }) => generatorCpuMs),
    megabytes: middle(({ megabytes }) => totalOf(megabytes)),
    megabytesByGroup: byGroup(present, (group) => middle(({ megabytes }) => megabytes[group] ?? 0)),
    catchUpSeconds: middle(({ catchUpSeconds }) => catchUpSeconds),
  };
}

function byGroup(present: ByGroup, figure: (group: keyof ByGroup) => number): ByGroup {
  return Object.fromEntries(
    groups.filter((group) => group in present).map((group) => [group, figure(group)]),
  );
}
