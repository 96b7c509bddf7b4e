import { create, type DescMessage, type MessageInitShape } from "@bufbuild/protobuf";
import type { Kysely } from "kysely";
import { z } from "zod";
import { type PageRequest, pageByIdInput, toPage } from "../db/page.js";
import { method } from "../rpc/method.js";
import { appendToOutbox } from "./outbox.js";

/**
 * A domain's RepublishEvents: one event with the current state of each entity in a page. It takes
 * no lock, since an entity that changes meanwhile has a newer version, which wins.
 */
export function republishMethod<Tables, Row, Schema extends DescMessage>(
  db: Kysely<Tables>,
  definition: {
    event: Schema;
    /** Up to `first + 1` entities, in the order of their ids. */
    list(page: PageRequest): Promise<Row[]>;
    idOf(row: Row): string;
    toEvent(row: Row): MessageInitShape<Schema>;
  },
) {
  const { event: schema, list, idOf, toEvent } = definition;
  return method({
    allow: ["staff"],
    input: z.object(pageByIdInput),
    async handle(page) {
      const { nodes, pageInfo } = toPage(await list(page), page.first, idOf);
      const events = nodes.map((row) => ({
        schema,
        entityId: idOf(row),
        message: create(schema, toEvent(row)),
      }));
      await appendToOutbox(db, events, { isRepublished: true });
      return { count: nodes.length, pageInfo };
    },
  });
}
