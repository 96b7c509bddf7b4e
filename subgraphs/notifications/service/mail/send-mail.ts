import { Code, ConnectError } from "@connectrpc/connect";
import { now, secondsFromNow } from "#platform/db/expressions";
import type { Runtime } from "#platform/domain/runtime";
import { newCall } from "#platform/rpc/call";
import { createWorker, type Worker } from "#platform/runtime/worker";
import { reasonOf } from "#platform/telemetry/log";
import { CustomersService } from "#proto/customers/v1/customers_pb";
import { secondsUntilRetry } from "../backoff.js";
import { excerptOf } from "../excerpt.js";
import type { Settings } from "../settings.js";
import type { Tables } from "../tables.js";
import type { MailFolder } from "./folder.js";
import { passwordResetLetter } from "./password-reset.js";
import { findMail, leaseDueMail, type Mail, type MailOutcome, settleMail } from "./store.js";
import { isRefusedForGood, transmit } from "./transport.js";

const leaseSeconds = 300;

export function createMailSender(
  runtime: Runtime<Tables>,
  options: { settings: Settings; mailFolder: MailFolder },
): Worker {
  const db = runtime.database.sql;
  const customers = runtime.serviceClient(CustomersService);

  async function send(mail: Mail, secret?: string): Promise<MailOutcome> {
    const { recipient } = mail;
    if (recipient === null) {
      return { status: "DROPPED" };
    }
    try {
      await transmit({ ...mail, recipient }, options);
      return { status: "SENT", recipient, sentAt: now, lastError: null };
    } catch (error) {
      return failure(mail, error, secret);
    }
  }

  async function sendPasswordReset(mail: Mail, resetId: string): Promise<MailOutcome> {
    try {
      const reset = await customers.issuePasswordResetToken({ resetId }, newCall());
      const letter = passwordResetLetter(reset, options.settings.STOA_PASSWORD_RESET_URL);
      const addressed = { ...mail, letter, recipient: reset.email, recipientName: reset.name };
      return await send(addressed, reset.token);
    } catch (error) {
      const isOver = error instanceof ConnectError && error.code === Code.NotFound;
      return isOver ? { status: "DROPPED", lastError: null } : failure(mail, error);
    }
  }

  async function sendNext(): Promise<boolean> {
    const mail = await leaseDueMail(db, leaseSeconds);
    if (!mail) {
      return false;
    }
    const outcome = await (mail.resetId ? sendPasswordReset(mail, mail.resetId) : send(mail));
    if (outcome.lastError) {
      // The reason may quote the recipient, and a log cannot be erased.
      runtime.log.warn({ mailId: mail.id, status: outcome.status }, "mail was not sent");
    }
    const wasErased = !(await settleMail(db, mail, outcome)) && !(await findMail(db, mail.id));
    if (wasErased) {
      await options.mailFolder.remove([mail.id]);
    }
    return true;
  }

  return createWorker({ name: "send-mail", intervalMs: 1000, run: sendNext });
}

/** A server that refuses a mail may quote from it, so its secret is taken out of the reason. */
function failure(mail: Mail, error: unknown, secret?: string): MailOutcome {
  const reason = secret ? reasonOf(error).replaceAll(secret, "[token]") : reasonOf(error);
  const lastError = excerptOf(reason || "The mail server could not be reached.");
  const seconds = isRefusedForGood(error) ? undefined : secondsUntilRetry(mail.attemptCount);
  return seconds === undefined
    ? { status: "FAILED", lastError }
    : { status: "PENDING", lastError, nextAttemptAt: secondsFromNow(seconds) };
}
