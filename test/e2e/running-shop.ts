import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll } from "vitest";
import { commerce } from "#test/commerce";
import { graphqlClient } from "#test/graphql";
import { launchShop } from "#test/launcher";
import { adminUrlOf, query } from "../launcher/observe.js";

const recorder = fileURLToPath(new URL("record-connections.cjs", import.meta.url));

export type RunningShop = Awaited<ReturnType<typeof open>>;

/** A shop started by `stoa up`, for all the tests of a file. It is filled in before the first. */
export function useRunningShop(layout: "compact" | "split"): RunningShop {
  const shop = {} as RunningShop;
  const folder = mkdtempSync(join(tmpdir(), "stoa-test-"));
  beforeAll(async () => {
    Object.assign(shop, await open(layout, join(folder, "connections")));
    await shop.openForBusiness();
  });
  afterAll(async () => {
    await shop.stop?.();
    rmSync(folder, { recursive: true });
  });
  return shop;
}

async function open(layout: string, connectionsFile: string) {
  const launched = await launchShop({
    split: layout === "split",
    empty: true,
    environment: {
      STOA_LOG_LEVEL: "debug",
      NODE_OPTIONS: `--require ${JSON.stringify(recorder)}`,
      CONNECTIONS_FILE: connectionsFile,
    },
  });
  const client = { ...graphqlClient(`http://127.0.0.1:${launched.port}/graphql`), ...launched };

  function sql(domain: string, text: string) {
    return query(adminUrlOf(launched).replace(/postgres$/, `stoa_${domain}`), text);
  }

  /** The test provider's own record of the money that it holds or has taken for these orders. */
  async function keptCharges(orderIds: string[]) {
    const charges = await sql("payments", "select * from test_charges");
    return charges.filter(
      ({ order_id, state, amount, refunded }) =>
        orderIds.includes(order_id) &&
        !["voided", "declined"].includes(state) &&
        amount !== refunded,
    );
  }

  /** Every order with this variant, failed ones too, once none of them has work left. */
  async function settledOrdersOf({ id }) {
    const text = `
      select orders.id, status, (select count(*) from sagas where order_id = orders.id) as sagas
      from orders
      where state -> 'lines' @> '[{"variantId": "${id}"}]'`;
    for (;;) {
      const orders = await sql("orders", text);
      if (orders.every(({ sagas }) => sagas === "0")) {
        return orders;
      }
    }
  }

  /** Runs `work` with these components stopped. */
  async function without<Result>(names: string[], work: () => Promise<Result>): Promise<Result> {
    const order = async (command: string, name: string) => {
      const { code, stderr } = await launched.stoa(command, name);
      if (code !== 0) {
        throw new Error(`Expected stoa ${command} ${name} to work, but got: ${stderr}`);
      }
    };
    await Promise.all(names.map((name) => order("stop", name)));
    try {
      return await work();
    } finally {
      await Promise.all(names.map((name) => order("start", name)));
    }
  }

  const dialledHosts = () => [...new Set(readFileSync(connectionsFile, "utf8").trim().split("\n"))];

  return {
    ...client,
    ...commerce(client),
    sql,
    keptCharges,
    settledOrdersOf,
    without,
    dialledHosts,
  };
}
