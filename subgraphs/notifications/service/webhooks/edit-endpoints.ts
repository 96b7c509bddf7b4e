import type { Database } from "#platform/db/database";
import { brokenUniqueConstraint } from "#platform/db/errors";
import { refuse } from "#platform/rpc/refusal";
import type { Db, Tables } from "../tables.js";
import {
  type Endpoint,
  type EndpointDetails,
  insertEndpoint,
  lockEndpoint,
  removeEndpoint,
  replaceSecret,
  saveEndpoint,
} from "./endpoint-store.js";
import { newSecret } from "./signing.js";

/** How long a receiver has to take up a new secret. */
const overlapSeconds = 24 * 60 * 60;

export function createEndpoint(db: Db, details: EndpointDetails): Promise<Endpoint> {
  return insertEndpoint(db, details, newSecret()).catch(refuseTakenUrl);
}

export async function updateEndpoint(db: Db, id: string, details: EndpointDetails) {
  return existing(await saveEndpoint(db, id, details).catch(refuseTakenUrl));
}

export async function deleteEndpoint(db: Db, id: string): Promise<Endpoint> {
  return existing(await removeEndpoint(db, id));
}

export function rotateSecret(
  database: Database<Tables>,
  rotation: { id: string; idempotencyKey?: string },
): Promise<Endpoint> {
  return database.transaction(async ({ sql: db }) => {
    const endpoint = existing(await lockEndpoint(db, rotation.id));
    if (endpoint.rotationKey === rotation.idempotencyKey) {
      return endpoint;
    }
    return replaceSecret(db, { ...rotation, secret: newSecret(), overlapSeconds });
  });
}

function existing(endpoint?: Endpoint): Endpoint {
  if (!endpoint) {
    throw refuse("NOT_FOUND", ["id"], "There is no such webhook endpoint.");
  }
  return endpoint;
}

function refuseTakenUrl(error: unknown): never {
  if (brokenUniqueConstraint(error) === "webhook_endpoints_url") {
    throw refuse("TAKEN", ["webhookEndpoint", "url"], "Another endpoint has this URL.");
  }
  throw error;
}
