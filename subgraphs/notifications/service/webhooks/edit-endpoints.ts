import type { Database } from "#platform/db/database";
import { brokenUniqueConstraint } from "#platform/db/errors";
import { createOnce } from "#platform/idempotency/create-once";
import { existing } from "#platform/rpc/not-found";
import { refuse } from "#platform/rpc/refusal";
import type { Db, Tables } from "../tables.js";
import {
  type Endpoint,
  type EndpointDetails,
  findEndpoint,
  insertEndpoint,
  lockEndpoint,
  removeEndpoint,
  replaceSecret,
  saveEndpoint,
} from "./endpoint-store.js";
import { newSecret } from "./signing.js";

/** How long a receiver has to take up a new secret. */
const overlapSeconds = 24 * 60 * 60;

export function createEndpoint(
  database: Database<Tables>,
  input: EndpointDetails,
  idempotencyKey?: string,
): Promise<Endpoint> {
  return database.transaction((transaction) =>
    createOnce(transaction, {
      kind: "webhook endpoint",
      idempotencyKey,
      input,
      create: () => insertEndpoint(transaction.sql, input, newSecret()).catch(refuseTakenUrl),
      find: (id) => findEndpoint(transaction.sql, id),
    }),
  );
}

export async function updateEndpoint(db: Db, id: string, details: EndpointDetails) {
  return existing(await saveEndpoint(db, id, details).catch(refuseTakenUrl), "webhook endpoint");
}

export async function deleteEndpoint(db: Db, id: string): Promise<Endpoint> {
  return existing(await removeEndpoint(db, id), "webhook endpoint");
}

export function rotateSecret(
  database: Database<Tables>,
  rotation: { id: string; idempotencyKey?: string },
): Promise<Endpoint> {
  return database.transaction(async ({ sql: db }) => {
    const endpoint = existing(await lockEndpoint(db, rotation.id), "webhook endpoint");
    if (endpoint.rotationKey === rotation.idempotencyKey) {
      return endpoint;
    }
    return replaceSecret(db, { ...rotation, secret: newSecret(), overlapSeconds });
  });
}

function refuseTakenUrl(error: unknown): never {
  if (brokenUniqueConstraint(error) === "webhook_endpoints_url") {
    throw refuse("TAKEN", ["webhookEndpoint", "url"], "Another webhook endpoint has this URL.");
  }
  throw error;
}
