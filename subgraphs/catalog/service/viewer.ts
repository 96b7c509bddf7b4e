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

export function isVisibleTo({ seesUnpublished }: Viewer): Expression<SqlBool> {
  return seesUnpublished ? sql`true` : sql`products.published`;
}
