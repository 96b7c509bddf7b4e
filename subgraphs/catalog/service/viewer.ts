import { type Expression, type SqlBool, sql } from "kysely";
import { type Principal, seesBackOffice } from "#platform/auth/principal";

/** Whom a read is for. Every statement that reads products takes one. */
export interface Viewer {
  seesUnpublished: boolean;
}

export const staffViewer: Viewer = { seesUnpublished: true };

export const publicViewer: Viewer = { seesUnpublished: false };

export function viewerOf({ principal }: { principal: Principal }): Viewer {
  return { seesUnpublished: seesBackOffice(principal) };
}

/** A statement that is compiled once for every viewer passes the flag as a parameter. */
export function isVisibleTo({
  seesUnpublished,
}: {
  seesUnpublished: boolean | Expression<boolean>;
}): Expression<SqlBool> {
  const flag = typeof seesUnpublished === "boolean" ? sql.lit(seesUnpublished) : seesUnpublished;
  return sql`(products.published or ${flag})`;
}
