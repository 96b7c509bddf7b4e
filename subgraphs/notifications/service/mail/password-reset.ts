import type {
  IssuePasswordResetTokenResponse,
  PasswordResetRequested,
} from "#proto/customers/v1/customers_pb";
import { type Letter, present } from "../notices/letter.js";
import { describeTime } from "../notices/phrases.js";
import type { EventContext } from "../outlets.js";
import { lockContact } from "../replicas/store.js";
import { queueMail } from "./store.js";

const title = "Reset your password";
const request =
  "Someone asked to reset the password of your account. If it was not you, ignore this mail.";

/** What is queued holds no token. The sender asks for one at the last moment. */
export async function queuePasswordReset(
  context: EventContext,
  { resetId, customerId }: PasswordResetRequested,
): Promise<void> {
  const contact = await lockContact(context.sql, customerId);
  if (contact.erased) {
    return;
  }
  await queueMail(context.sql, {
    kind: "PASSWORD_RESET",
    resetId,
    customerId,
    recipient: contact.email,
    letter: { title, paragraphs: [request] },
  });
  context.afterCommit(context.mailSender.wake);
}

export function passwordResetLetter(
  { token, expiresAt }: Pick<IssuePasswordResetTokenResponse, "token" | "expiresAt">,
  pageUrl?: string,
): Letter {
  const paragraphs = present(
    request,
    expiresAt && `You can choose a new one until ${describeTime(expiresAt)}.`,
  );
  if (pageUrl === undefined) {
    return { title, paragraphs: [...paragraphs, `Your reset token:\n${token}`] };
  }
  const link = { label: "Choose a new password", url: withToken(pageUrl, token) };
  return { title, paragraphs, link };
}

function withToken(pageUrl: string, token: string): string {
  if (pageUrl.includes("{token}")) {
    return pageUrl.replaceAll("{token}", encodeURIComponent(token));
  }
  const url = new URL(pageUrl);
  url.searchParams.set("token", token);
  return url.href;
}
