import type { Kysely } from "kysely";
import type { Database } from "#platform/db/database";
import { refuse } from "#platform/rpc/refusal";
import type { MethodInput } from "./inputs.js";
import { deleteMethodRow, insertMethod, replaceMethod } from "./method-store.js";
import type { Method } from "./rates.js";
import type { Tables } from "./tables.js";
import { lockZone } from "./zone-store.js";

export function createMethod(database: Database<Tables>, input: MethodInput): Promise<Method> {
  return database.transaction(async ({ sql }) => {
    await holdZone(sql, input);
    return insertMethod(sql, input);
  });
}

export function updateMethod(
  database: Database<Tables>,
  id: string,
  input: MethodInput,
): Promise<Method> {
  return database.transaction(async ({ sql }) => {
    await holdZone(sql, input);
    return existing(await replaceMethod(sql, id, input));
  });
}

export async function deleteMethod(database: Database<Tables>, id: string): Promise<Method> {
  return existing(await deleteMethodRow(database.sql, id));
}

async function holdZone(db: Kysely<Tables>, { zoneId }: MethodInput): Promise<void> {
  if (zoneId !== undefined && !(await lockZone(db, zoneId))) {
    throw refuse("NOT_FOUND", ["shippingMethod", "zoneId"], "There is no such zone.");
  }
}

function existing(method: Method | undefined): Method {
  if (!method) {
    throw refuse("NOT_FOUND", ["id"], "There is no such shipping method.");
  }
  return method;
}
