import { Code, ConnectError } from "@connectrpc/connect";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { newCall } from "../rpc/call.js";
import { unavailable } from "../rpc/refusal.js";
import { createLog } from "../telemetry/log.js";
import { deadlinePassed } from "./deadline.js";
import { createGuard } from "./guard.js";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const pass = (ms: number) => vi.advanceTimersByTimeAsync(ms);
const reset = () => Promise.reject(unavailable("stock", new Error("ECONNRESET")));

function takes(ms: number) {
  return vi.fn(
    ({ signal }) =>
      new Promise((resolve, reject) => {
        setTimeout(resolve, ms, "answer");
        signal.addEventListener("abort", () => reject(unavailable("stock", signal.reason)));
      }),
  );
}

function setUp(given = {}) {
  const peer = { isFrozen: false, thaw: () => {} };
  const probe = () =>
    new Promise<void>((resolve, reject) => {
      peer.thaw = resolve;
      setTimeout(
        () => (peer.isFrozen ? reject(deadlinePassed()) : resolve()),
        peer.isFrozen ? 4000 : 1,
      );
    });
  const policy = { silenceMs: () => 4000, slowMs: 9000, concurrency: 256, ...given };
  const guard = createGuard({ dependency: "stock", policy, probe, log: createLog("silent") });
  const run = (send, safety = "read", call = {}) =>
    guard.run(send, newCall(call), safety).catch((error) => Code[error.code]);
  async function runMany(count: number, send, { safety = "read", call = {}, ms = 10_000 } = {}) {
    const outcomes = Array.from({ length: count }, () => run(send, safety, call));
    await pass(ms);
    return Promise.all(outcomes);
  }
  return { guard, peer, run, runMany };
}

describe("silence", () => {
  it("does not cut a long call short while probes are answered", async () => {
    const { guard, runMany } = setUp();
    expect(await runMany(30, takes(8000))).toEqual(Array(30).fill("answer"));
    expect(guard.state()).toBe("closed");
  });

  it("ends the wait, keeps calls away, and lets them through on the first answer", async () => {
    const { guard, peer, run, runMany } = setUp();
    peer.isFrozen = true;
    expect(await runMany(1, takes(60_000), { ms: 4000 })).toEqual(["Unavailable"]);
    expect(guard.state()).toBe("silent");
    const send = takes(1);
    expect(await runMany(1, send, { ms: 1000 })).toEqual(["Unavailable"]);
    expect(send).not.toHaveBeenCalled();
    const early = run(send);
    await pass(100);
    peer.thaw();
    await pass(1);
    expect(await early).toBe("answer");
  });
});

describe("the breaker", () => {
  it("opens on slow calls, allows one trial at a time, and closes on a quick one", async () => {
    const { guard, runMany } = setUp();
    await runMany(20, takes(9500));
    expect(guard.state()).toBe("slow");
    expect(await runMany(3, takes(9500))).toEqual(["answer", "Unavailable", "Unavailable"]);
    expect(await runMany(3, takes(10))).toEqual(["answer", "answer", "answer"]);
    expect(guard.state()).toBe("closed");
  });

  it.each([
    [9500, "closed"],
    [60_000, "slow"],
  ])("counts only the writes that time out: after ones of %i ms it is %s", async (ms, state) => {
    const { guard, runMany } = setUp();
    await runMany(50, takes(ms), { safety: "unsafe" });
    expect(guard.state()).toBe(state);
  });

  it("is not opened by refused connections, or by callers in a hurry", async () => {
    const { guard, runMany } = setUp();
    await runMany(40, reset);
    const call = { deadline: Date.now() + 5 };
    expect(await runMany(40, takes(100), { call })).toEqual(Array(40).fill("DeadlineExceeded"));
    expect(guard.state()).toBe("closed");
  });
});

describe("the bulkhead", () => {
  it("queues sixteen calls for each slot, and refuses more", async () => {
    const outcomes = await setUp({ concurrency: 1 }).runMany(18, takes(10));
    expect(outcomes).toEqual([...Array(17).fill("answer"), "Unavailable"]);
  });

  it("never sends a call whose time ran out in the queue", async () => {
    const { run, runMany } = setUp({ concurrency: 1 });
    const late = takes(1);
    run(takes(1000));
    const call = { deadline: Date.now() + 100 };
    expect(await runMany(1, late, { call })).toEqual(["DeadlineExceeded"]);
    expect(late).not.toHaveBeenCalled();
  });
});

describe("retries", () => {
  it.each([
    ["read", "answer"],
    ["idempotent", "answer"],
    ["unsafe", "Unavailable"],
  ])("of a lost %s call give: %s", async (safety, outcome) => {
    const send = takes(1).mockImplementationOnce(reset);
    expect(await setUp().runMany(1, send, { safety })).toEqual([outcome]);
  });

  it("leave a failure further down to the layer that met it", async () => {
    const send = vi.fn(() => Promise.reject(new ConnectError("Down.", Code.Unavailable)));
    await setUp().runMany(1, send);
    expect(send).toHaveBeenCalledTimes(1);
  });

  it("add a tenth to the calls, once the ten saved ones are spent", async () => {
    const { runMany } = setUp();
    const send = vi.fn(reset);
    await runMany(50, send);
    expect(send).toHaveBeenCalledTimes(60);
    send.mockClear();
    for (let count = 0; count < 200; count += 1) {
      await runMany(1, send, { ms: 100 });
    }
    expect(send).toHaveBeenCalledTimes(220);
  });
});

describe("when the caller goes", () => {
  it.each([
    ["read", "Canceled"],
    ["idempotent", "answer"],
    ["unsafe", "answer"],
  ])("a %s call gives: %s", async (safety, outcome) => {
    const caller = new AbortController();
    setTimeout(() => caller.abort(), 10);
    const call = { signal: caller.signal };
    expect(await setUp().runMany(1, takes(100), { safety, call })).toEqual([outcome]);
  });
});

describe("hedging", () => {
  beforeEach(() => void vi.useRealTimers());

  it("takes the second answer to a read that hangs, and cancels the first", async () => {
    const send = vi.fn(async () => "second").mockImplementationOnce(() => new Promise(() => {}));
    expect(await setUp({ hedgeAfterMs: 1 }).run(send)).toBe("second");
    expect(send.mock.calls[0][0].signal.aborted).toBe(true);
  });

  it("waits for the first if the second fails", async () => {
    const send = vi.fn(reset).mockImplementationOnce(async () => {
      await expect.poll(() => send.mock.calls).toHaveLength(2);
      return "first";
    });
    expect(await setUp({ hedgeAfterMs: 1 }).run(send)).toBe("first");
  });

  it("never sends a write twice", async () => {
    const send = takes(30);
    await setUp({ hedgeAfterMs: 1 }).run(send, "idempotent");
    expect(send).toHaveBeenCalledTimes(1);
  });
});
