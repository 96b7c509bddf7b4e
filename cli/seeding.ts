import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { SetupError } from "#platform/config/setup-error";
import { reasonOf } from "#platform/telemetry/log";
import { jsonFile } from "./data/json-file.js";

const account = z.object({ email: z.string(), password: z.string() });
const accounts = z.object({ customer: account, staff: account });
const marker = z.object({ state: z.enum(["pending", "seeded", "declined"]) });

export type DemoAccounts = z.output<typeof accounts>;

type Seeder = typeof import("./demo/seed.js");

interface Seeding {
  dataDir: string;
  gatewayUrl: string;
  webUrl: string;
  staffToken: string;
  currency: string;
  isDeclined: boolean;
  loadSeeder(): Promise<Seeder>;
  report(progress: string): void;
}

/** Seeds the demo into a shop that never had anything else. Gives its accounts, if it has them. */
export async function seedOnce(seeding: Seeding): Promise<DemoAccounts | undefined> {
  const markerFile = jsonFile(join(seeding.dataDir, "seed.json"), marker);
  const accountsFile = jsonFile(join(seeding.dataDir, "demo.json"), accounts);
  const state = markerFile.read()?.state;
  if (state === "seeded" || state === "declined") {
    return state === "seeded" ? accountsFile.read() : undefined;
  }
  const { gatewayUrl, webUrl, staffToken, currency, isDeclined, loadSeeder, report } = seeding;
  const seeder = isDeclined ? undefined : await loadSeeder();
  const isWanted =
    state === "pending" || (await seeder?.isCatalogEmpty(gatewayUrl, staffToken).catch(fail));
  if (!seeder || !isWanted) {
    markerFile.write({ state: "declined" });
    return undefined;
  }

  // A seeding that was cut short may have made the accounts already, so their passwords are kept.
  const demo = accountsFile.read() ?? withPasswords(seeder.demoAccounts);
  accountsFile.write(demo);
  markerFile.write({ state: "pending" });
  report("Seeding the demo shop, once.");
  const passwords = { customer: demo.customer.password, staff: demo.staff.password };
  await seeder.seedDemoShop({ gatewayUrl, webUrl, staffToken, passwords, currency }).catch(fail);
  markerFile.write({ state: "seeded" });
  return demo;
}

/** The accounts are written down before any of the demo is made, so half a demo is noticed too. */
export function refuseDemoData(dataDir: string): void {
  const isSeeded = jsonFile(join(dataDir, "seed.json"), marker).read()?.state === "seeded";
  if (isSeeded || existsSync(join(dataDir, "demo.json"))) {
    throw new SetupError(
      `Production refuses ${dataDir}, which holds the demo shop and its admin. Start with another --data and new databases.`,
    );
  }
}

function withPasswords({ customer, staff }: Seeder["demoAccounts"]): DemoAccounts {
  const password = () => randomBytes(12).toString("hex");
  return {
    customer: { email: customer, password: password() },
    staff: { email: staff, password: password() },
  };
}

function fail(error: unknown): never {
  const reason = reasonOf(error).replace(/\s+/g, " ");
  throw new SetupError(
    `The demo shop could not be seeded (${reason}). Start again to finish it, or add --empty.`,
  );
}
