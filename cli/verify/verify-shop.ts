import { setTimeout as delay } from "node:timers/promises";
import { chunksOf } from "../../gateway/transfer/shop.js";
import type { ServiceAccess } from "../service-access.js";
import { type Check, checkEach, checkPairs, type Finding, type Verdicts } from "./check.js";
import { judgeDiscount, judgeRedemption } from "./rules/discounts.js";
import { judgePayment } from "./rules/payments.js";
import { judgeAccount, judgeAward } from "./rules/points.js";
import { judgeReplica } from "./rules/replicas.js";
import { judgeSagas } from "./rules/sagas.js";
import { judgeLevel, judgeReservation } from "./rules/stock.js";
import { createSources, type Sources, Unreadable } from "./source.js";

const pauseMs = 500;

export interface Report {
  ok: boolean;
  checks: CheckResult[];
}

export interface CheckResult {
  name: string;
  /** `unreachable` fails the report. `skipped` is for a domain that the shop runs without. */
  state: "passed" | "failed" | "unreachable" | "skipped";
  /** How many records it looked at. */
  checked: number;
  findings: Finding[];
  error?: string;
}

export interface VerifyOptions {
  /** How long a mismatch is given to pass, since it may be work in flight. */
  waitMs: number;
  pageSize?: number;
}

/** Checks the invariants across domains. It changes nothing, and the shop may be selling. */
export async function verifyShop(access: ServiceAccess, options: VerifyOptions): Promise<Report> {
  const { waitMs, pageSize = 250 } = options;
  const checks = await Promise.all(
    checksOf(createSources(access, pageSize)).map((check): CheckResult | Promise<CheckResult> =>
      check.domains.some(access.skips)
        ? { name: check.name, state: "skipped", checked: 0, findings: [] }
        : runCheck(check, { waitMs, pageSize }),
    ),
  );
  return { ok: checks.every(({ state }) => state === "passed" || state === "skipped"), checks };
}

function checksOf(sources: Sources): Check[] {
  const { orders } = sources;
  return [
    checkEach("stock-levels", sources.levels, judgeLevel),
    checkPairs("reservations", [orders, sources.reservations], judgeReservation),
    checkPairs("payments", [orders, sources.payments], judgePayment),
    checkEach("discount-limits", sources.discounts, judgeDiscount),
    checkPairs("discount-uses", [orders, sources.redemptions], judgeRedemption),
    checkEach("point-balances", sources.accounts, judgeAccount),
    checkPairs("order-points", [orders, sources.awards], judgeAward),
    checkPairs("customer-replica", [sources.customers, sources.replicas], judgeReplica),
    checkEach("sagas", orders, judgeSagas),
  ];
}

async function runCheck(check: Check, options: Required<VerifyOptions>): Promise<CheckResult> {
  const { name } = check;
  const suspects: Verdicts = new Map();
  let checked = 0;
  try {
    for await (const verdicts of check.scan()) {
      checked += verdicts.size;
      keepSuspects(suspects, verdicts);
    }
    await lookAgain(check, suspects, options);
  } catch (error) {
    if (error instanceof Unreadable) {
      return { name, state: "unreachable", checked, findings: [], error: error.message };
    }
    throw error;
  }
  const findings = [...suspects].flatMap(([id, mismatches]) =>
    mismatches.map(({ relatedIds = [], ...figures }) => ({ ids: [id, ...relatedIds], ...figures })),
  );
  return { name, state: findings.length > 0 ? "failed" : "passed", checked, findings };
}

/**
 * Two domains cannot be read at one moment, and one follows the other. So a record that is sound at
 * any look is cleared, and only one that is wrong at every look is reported.
 */
async function lookAgain(
  check: Check,
  suspects: Verdicts,
  { waitMs, pageSize }: Required<VerifyOptions>,
): Promise<void> {
  const giveUpAt = Date.now() + waitMs;
  while (suspects.size > 0 && Date.now() < giveUpAt) {
    await delay(pauseMs);
    for (const ids of chunksOf([...suspects.keys()], pageSize)) {
      const verdicts = await check.inspect(ids);
      for (const id of ids) {
        suspects.delete(id);
      }
      keepSuspects(suspects, verdicts);
    }
  }
}

function keepSuspects(suspects: Verdicts, verdicts: Verdicts): void {
  for (const [id, mismatches] of verdicts) {
    if (mismatches.length > 0) {
      suspects.set(id, mismatches);
    }
  }
}
