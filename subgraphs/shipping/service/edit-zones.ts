import type { Database } from "#platform/db/database";
import { createOnce } from "#platform/idempotency/create-once";
import { existing } from "#platform/rpc/not-found";
import { refuse } from "#platform/rpc/refusal";
import type { Zone } from "./coverage.js";
import type { ZoneInput } from "./inputs.js";
import { findMethodInZone } from "./method-store.js";
import type { Tables } from "./tables.js";
import { deleteZoneRow, findZone, insertZone, lockZone, replaceZone } from "./zone-store.js";

export function createZone(
  database: Database<Tables>,
  input: ZoneInput,
  idempotencyKey?: string,
): Promise<Zone> {
  return database.transaction((transaction) =>
    createOnce(transaction, {
      kind: "shipping zone",
      idempotencyKey,
      input,
      create: () => insertZone(transaction.sql, input),
      find: (id) => findZone(transaction.sql, id),
    }),
  );
}

export async function updateZone(database: Database<Tables>, zone: Zone): Promise<Zone> {
  return existing(await replaceZone(database.sql, zone), "shipping zone");
}

/** A method that lost its zone would ship everywhere, so a zone in use stays. */
export function deleteZone(database: Database<Tables>, id: string): Promise<Zone> {
  return database.transaction(async ({ sql }) => {
    const zone = existing(await lockZone(sql, id), "shipping zone");
    const method = await findMethodInZone(sql, id);
    if (method) {
      const message = `The method "${method.name}" uses this zone. Change or delete it first.`;
      throw refuse("CONFLICT", ["id"], message);
    }
    await deleteZoneRow(sql, id);
    return zone;
  });
}
