import type { Database } from "#platform/db/database";
import { createOnce } from "#platform/idempotency/create-once";
import { existing, notFound } from "#platform/rpc/not-found";
import type { MethodInput } from "./inputs.js";
import { deleteMethodRow, findMethods, insertMethod, replaceMethod } from "./method-store.js";
import type { Method } from "./rates.js";
import type { Db, Tables } from "./tables.js";
import { lockZone } from "./zone-store.js";

export function createMethod(
  database: Database<Tables>,
  input: MethodInput,
  idempotencyKey?: string,
): Promise<Method> {
  return database.transaction((transaction) =>
    createOnce(transaction, {
      kind: "shipping method",
      idempotencyKey,
      input,
      async create() {
        await holdZone(transaction.sql, input);
        return insertMethod(transaction.sql, input);
      },
      find: async (id) => (await findMethods(transaction.sql, [id])).at(0),
    }),
  );
}

export function updateMethod(
  database: Database<Tables>,
  id: string,
  input: MethodInput,
): Promise<Method> {
  return database.transaction(async ({ sql }) => {
    await holdZone(sql, input);
    return existing(await replaceMethod(sql, id, input), "shipping method");
  });
}

export async function deleteMethod(database: Database<Tables>, id: string): Promise<Method> {
  return existing(await deleteMethodRow(database.sql, id), "shipping method");
}

async function holdZone(db: Db, { zoneId }: MethodInput): Promise<void> {
  if (zoneId !== undefined && !(await lockZone(db, zoneId))) {
    throw notFound("shipping zone", ["shippingMethod", "zoneId"]);
  }
}
