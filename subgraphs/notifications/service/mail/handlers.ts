import { z } from "zod";
import { pageByIdInput, toPage } from "#platform/db/page";
import { optionalEnumInput } from "#platform/rpc/enums";
import { method } from "#platform/rpc/method";
import { notFound } from "#platform/rpc/not-found";
import { refuse } from "#platform/rpc/refusal";
import { idInput } from "#platform/validation/ids";
import { MailStatus } from "#proto/notifications/v1/mail_pb";
import type { Outlets } from "../outlets.js";
import type { Db } from "../tables.js";
import { toMailMessage } from "./messages.js";
import { findMail, listMail, makeMailDue } from "./store.js";

export function createMailHandlers(db: Db, { mailSender }: Outlets) {
  return {
    listMailMessages: method({
      allow: ["staff"],
      staff: ["SUPPORT"],
      input: z.object({
        ...pageByIdInput,
        filter: z
          .object({ status: optionalEnumInput(MailStatus), orderId: idInput.optional() })
          .optional(),
      }),
      async handle({ filter, ...page }) {
        const { nodes, pageInfo } = toPage(
          await listMail(db, { ...page, ...filter }),
          page.first,
          ({ id }) => id,
        );
        return { mailMessages: nodes.map(toMailMessage), pageInfo };
      },
    }),
    retryMailMessage: method({
      allow: ["staff"],
      staff: ["SUPPORT"],
      input: z.object({ id: idInput }),
      async handle({ id }) {
        const mail = await makeMailDue(db, id);
        if (!mail) {
          throw (await findMail(db, id))
            ? refuse("CONFLICT", ["id"], "Only mail that has failed or is waiting can be retried.")
            : notFound("mail message");
        }
        mailSender.wake();
        return { mailMessage: toMailMessage(mail) };
      },
    }),
  };
}
