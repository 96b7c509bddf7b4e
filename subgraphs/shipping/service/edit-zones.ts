import type { Database } from "#platform/db/database";
import { refuse } from "#platform/rpc/refusal";
import type { Zone } from "./coverage.js";
import { findMethodInZone } from "./method-store.js";
import type { Tables } from "./tables.js";
import { deleteZoneRow, lockZone, replaceZone } from "./zone-store.js";

export async function updateZone(database: Database<Tables>, zone: Zone): Promise<Zone> {
  return existing(await replaceZone(database.sql, zone));
}

/** A method that lost its zone would ship everywhere, so a zone in use stays. */
export function deleteZone(database: Database<Tables>, id: string): Promise<Zone> {
  return database.transaction(async ({ sql }) => {
    const zone = existing(await lockZone(sql, id));
    const method = await findMethodInZone(sql, id);
    if (method) {
      const message = `The method "${method.name}" uses this zone. Change or delete it first.`;
      throw refuse("CONFLICT", ["id"], message);
    }
    await deleteZoneRow(sql, id);
    return zone;
  });
}

function existing(zone: Zone | undefined): Zone {
  if (!zone) {
    throw refuse("NOT_FOUND", ["id"], "There is no such zone.");
  }
  return zone;
}
