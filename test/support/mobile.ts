import { randomUUID } from "node:crypto";
import { buildManifest } from "../../bff-mobile/persisted/manifest.js";
import type { Shop } from "./shop.js";

export const { operations } = await buildManifest();

/** What it takes to register and to buy. */
export const sellingDomains = [
  "catalog",
  "inventory",
  "carts",
  "pricing",
  "payments",
  "shipping",
  "orders",
  "customers",
];

export function operationNamed(name: string) {
  return operations.find((operation) => operation.name === name);
}

/** The address of a persisted query, as Apollo's clients write it. */
export function persistedUrl(url: string, name: string, variables: object = {}) {
  const extensions = { persistedQuery: { version: 1, sha256Hash: operationNamed(name).id } };
  const parameters = {
    variables: JSON.stringify(variables),
    extensions: JSON.stringify(extensions),
  };
  return `${url}?${new URLSearchParams(parameters)}`;
}

/** Runs the reference operations by id, as an app does. Any GraphQL error fails the test. */
export function mobileApp(url: string) {
  function send(name: string, variables: object, token?: string) {
    const { id, type } = operationNamed(name);
    const headers = token ? { authorization: `Bearer ${token}` } : {};
    if (type === "query") {
      return fetch(persistedUrl(url, name, variables), { headers });
    }
    return fetch(url, {
      method: "POST",
      headers: { ...headers, "content-type": "application/json" },
      body: JSON.stringify({
        documentId: id,
        variables: { idempotencyKey: randomUUID(), ...variables },
      }),
    });
  }

  return async (name: string, variables: object = {}, token?: string) => {
    const { data, errors } = await (await send(name, { width: 400, ...variables }, token)).json();
    if (errors) {
      throw Object.assign(
        new Error(`Expected no errors, but got ${JSON.stringify(errors)}`),
        errors[0].extensions,
      );
    }
    return Object.values(data)[0];
  };
}

/** For a shop that runs the BFF apart. The settings last until the next restart. */
export async function restartMobile(shop: Shop, settings: Record<string, string> = {}) {
  await shop.stop("bff-mobile");
  Object.assign(shop.environment, settings);
  try {
    await shop.start("bff-mobile");
  } finally {
    for (const name of Object.keys(settings)) {
      delete shop.environment[name];
    }
  }
}
