import { bffWorks, type Figures, sides } from "../figures.js";
import { workNames } from "../run.js";

export interface Target {
  name: string;
  /** Absent, like `isMet`, from a ratio that is only reported. */
  reach?: string;
  measured: number;
  isMet?: boolean;
}

type Reach = { text: string; isMetBy(measured: number): boolean };
type Row = [name: string, measured: number | undefined, reach?: Reach];

const atLeast = (bound: number): Reach => ({
  text: `${bound} or more`,
  isMetBy: (n) => n >= bound,
});
const atMost = (bound: number): Reach => ({ text: `${bound} or less`, isMetBy: (n) => n <= bound });
const over = (bound: number): Reach => ({ text: `over ${bound}`, isMetBy: (n) => n > bound });
const under = (bound: number): Reach => ({ text: `under ${bound}`, isMetBy: (n) => n < bound });

/** Those whose figures were all measured in this run. */
export function targetsOf(figures: Figures): Target[] {
  const rows = [
    ...againstVendure(figures),
    ...betweenSides(figures),
    ...ofEncodings(figures),
    ...ofEvents(figures),
    ...ofMemory(figures),
  ];
  return rows.flatMap(([name, measured, reach]) =>
    measured === undefined
      ? []
      : [{ name, reach: reach?.text, measured, isMet: reach?.isMetBy(measured) }],
  );
}

function againstVendure(figures: Figures): Row[] {
  const plain = rateOf(figures, "listing", sides.vendure);
  const search = rateOf(figures, "listing", sides.vendureSearch);
  const peers = [
    ["listing", "Vendure's", plain, 50],
    ["listing", "Vendure's best", plain && search && Math.max(plain, search), 5],
    ["product", "Vendure's", rateOf(figures, "product", sides.vendure), 10],
    ["checkout", "Vendure's", rateOf(figures, "checkout", sides.vendure), 8],
  ] as const;
  return peers.flatMap(([work, whose, peer, times]): Row[] => [
    [`${work}, times ${whose}`, divide(rateOf(figures, work, sides.stoa), peer), atLeast(times)],
    [`${work} with caches on, times ${whose}`, divide(rateOf(figures, work, sides.cached), peer)],
  ]);
}

function betweenSides(figures: Figures): Row[] {
  const split = (peer: string) => ratioOf(figures, "listing", [sides.split, peer]);
  return [
    ["split listing, times Apollo gateway's", split(sides.apollo), atLeast(2)],
    ["split listing, times Hive Gateway's", split(sides.hive), over(1)],
    ...Object.values(bffWorks).map(
      (work): Row => [
        `${work} through its BFF, share of the gateway's rate`,
        ratioOf(figures, work, [sides.bff, sides.gateway]),
        atLeast(0.7),
      ],
    ),
    ...workNames.map(
      (work): Row => [
        `${work} with ten times the data, share of its rate`,
        ratioOf(figures, work, [sides.tenfold, sides.stoa]),
        atLeast(0.8),
      ],
    ),
  ];
}

/** They are reported, to choose the default by. */
function ofEncodings(figures: Figures): Row[] {
  return (figures.messages ?? []).flatMap(({ work, binaryBytes, jsonBytes }): Row[] => [
    [`${work} in binary, times JSON's rate`, ratioOf(figures, work, [sides.binary, sides.json])],
    [`${work} in binary, share of JSON's bytes`, binaryBytes / jsonBytes],
  ]);
}

function ofEvents({ freshness, subscriptions: open }: Figures): Row[] {
  const kilobytes = open && Math.max(open.residentKilobytesEach, open.heapKilobytesEach);
  const cost = divide(open?.cpuMsPerChangeAmongOthers, open?.cpuMsPerChangeAlone);
  return [
    ["address change until the replica has it, p99 ms", freshness?.address.p99Ms, under(50)],
    ["order change until its subscriber has it, p99 ms", freshness?.order.p99Ms, under(50)],
    ["KB for each open subscription", kilobytes, under(30)],
    ["messages to the subscribers of other orders", open?.messagesToOthers, atMost(0)],
    ["CPU for an order's change among them, times alone", cost, under(1.5)],
  ];
}

function ofMemory({ peakMegabytes, soak }: Figures): Row[] {
  // In the first fifth the heap is still growing to its working size.
  const growth = divide(soak?.megabytesByFifth[4], soak?.megabytesByFifth[1]);
  return [
    ["Node's peak MB over the rounds", peakMegabytes, under(350)],
    ["Node's peak MB over the soak", soak?.peakMegabytes, under(350)],
    ["Node's memory in the soak's last fifth, times its second", growth, atMost(1.05)],
  ];
}

function rateOf({ rates }: Figures, work: string, side: string): number | undefined {
  return rates.find((rate) => rate.work === work && rate.side === side)?.perSecond.median;
}

function ratioOf(figures: Figures, work: string, [side, other]: [string, string]) {
  return divide(rateOf(figures, work, side), rateOf(figures, work, other));
}

function divide(dividend?: number, divisor?: number): number | undefined {
  return dividend === undefined || divisor === undefined ? undefined : dividend / divisor;
}
