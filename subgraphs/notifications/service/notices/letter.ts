import type { EnumName } from "#platform/rpc/enums";
import type { NotificationKind } from "#proto/notifications/v1/inbox_pb";

export type NoticeKind = EnumName<typeof NotificationKind>;

/** What is said to someone, all of it plain text. Stored with each mail. */
export interface Letter {
  title: string;
  paragraphs: string[];
  link?: { label: string; url: string };
}

export function bodyOf({ paragraphs, link }: Letter): string {
  return [...paragraphs, ...(link ? [`${link.label}: ${link.url}`] : [])].join("\n\n");
}

/** Leaves out the parts that do not apply. */
export function present(...parts: (string | false | undefined)[]): string[] {
  return parts.flatMap((part) => (part ? [part] : []));
}
