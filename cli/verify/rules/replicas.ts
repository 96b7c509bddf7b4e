import { createHash } from "node:crypto";
import { toJsonText } from "#platform/db/json-text";
import type { CustomerState } from "#proto/customers/v1/customers_pb";
import { compare, type Mismatch } from "../check.js";

const contents = ["erased", "email", "name", "addresses", "defaultAddressChangedAt"] as const;

export function judgeReplica(owned?: CustomerState, replica?: CustomerState): Mismatch[] {
  if (!owned || !replica || owned.version !== replica.version) {
    const versions = { expected: owned?.version ?? "none", actual: replica?.version ?? "none" };
    return compare("the version that orders has", versions);
  }
  return contents.flatMap((field) =>
    compare(`${field} at version ${owned.version}`, {
      expected: digestOf(owned, field),
      actual: digestOf(replica, field),
    }),
  );
}

/** A report ends up in logs, so it shows a digest in place of personal data. */
function digestOf(customer: CustomerState, field: (typeof contents)[number]): string {
  const value = customer[field];
  if (typeof value === "boolean") {
    return String(value);
  }
  const digest = createHash("sha256").update(toJsonText([customer.id, value]));
  return `digest ${digest.digest("hex").slice(0, 12)}`;
}
