import type { Letter } from "../notices/letter.js";
import type { Settings } from "../settings.js";
import type { MailFolder } from "./folder.js";
import { renderMail } from "./render.js";

export interface OutgoingMail {
  id: string;
  createdAt: Date;
  recipient: string;
  recipientName: string | null;
  letter: Letter;
}

// The defaults run to ten minutes, which is longer than a lease.
const timeouts = {
  dnsTimeout: 10_000,
  connectionTimeout: 10_000,
  greetingTimeout: 30_000,
  socketTimeout: 30_000,
};

/** Hands a mail to the SMTP server, or writes it to the folder if none is set. */
export async function transmit(
  mail: OutgoingMail,
  { settings, mailFolder }: { settings: Settings; mailFolder: MailFolder },
): Promise<void> {
  // Loaded with the first mail, so that a start does not pay for it.
  const { createTransport } = await import("nodemailer");
  const message = compose(mail, settings);
  if (settings.STOA_SMTP_URL === undefined) {
    const composer = createTransport({ streamTransport: true, buffer: true, newline: "windows" });
    return mailFolder.write(mail.id, (await composer.sendMail(message)).message);
  }
  const transport = createTransport({ ...timeouts, url: settings.STOA_SMTP_URL });
  try {
    await transport.sendMail(message);
  } finally {
    transport.close();
  }
}

/**
 * A 5xx reply to the recipient or the content will not change. One to the login or the sender is
 * a wrong setting, and the mail waits for it to be put right.
 */
export function isRefusedForGood(error: unknown): boolean {
  return (
    error instanceof Error &&
    "command" in error &&
    (error.command === "RCPT TO" || error.command === "DATA") &&
    "responseCode" in error &&
    Number(error.responseCode) >= 500
  );
}

function compose(mail: OutgoingMail, settings: Settings) {
  const { STOA_SHOP_NAME: shop, STOA_MAIL_FROM: sender } = settings;
  return {
    ...renderMail(mail.letter, { shop, recipient: mail.recipientName }),
    // As objects, so that a name or an address is never parsed as a list of addresses.
    from: { name: shop, address: sender },
    to: { name: mail.recipientName ?? "", address: mail.recipient },
    messageId: `<${mail.id}${sender.slice(sender.indexOf("@"))}>`,
    date: mail.createdAt,
    headers: { "Auto-Submitted": "auto-generated" },
  };
}
