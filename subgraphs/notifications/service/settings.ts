import { z } from "zod";
import { booleanSetting, httpUrlSetting, wholeNumberSetting } from "#platform/config/settings";

const day = 86_400;

export const notificationsSettings = z.object({
  STOA_SHOP_NAME: z
    .string()
    .regex(/^\P{Cc}{1,100}$/u, { error: "one line of at most 100 characters" })
    .default("Stoa")
    .describe("The name that mail is sent and signed under."),
  STOA_SMTP_URL: z
    .url({
      protocol: /^smtps?$/,
      hostname: /./,
      error: "an address such as smtps://user:password@mail.example.com:465",
    })
    .optional()
    .describe("The server that takes mail. Without one, mail is written to the data directory."),
  STOA_MAIL_FROM: z
    .string()
    .regex(/^[^\s@"(),:;<>[\]\\]+@[\w.-]+$/, { error: "a bare address such as shop@example.com" })
    .default("shop@localhost")
    .describe("The address that mail comes from."),
  STOA_PASSWORD_RESET_URL: httpUrlSetting
    .optional()
    .describe(
      "The page that a reset mail links to. The token replaces `{token}`, or is added as the query parameter `token`. Without a page, the mail holds the token alone. Outside production, `stoa up` gives the shop's page.",
    ),
  STOA_DATA_DIR: z
    .string()
    .default(".stoa")
    .describe("The data directory. Without an SMTP server, mail is written to its `mail` folder."),
  STOA_WEBHOOK_ALLOW_PRIVATE: booleanSetting
    .default(false)
    .describe("Lets webhooks go to loopback, private and other addresses that are not public."),
  STOA_WEBHOOK_TIMEOUT_SECONDS: wholeNumberSetting(1, 600)
    .default(15)
    .describe("How long a webhook endpoint has to answer."),
  // Longer than the event stream's week, so that a repeated event still finds its mail.
  STOA_DELIVERY_LOG_SECONDS: wholeNumberSetting(8 * day, 3650 * day)
    .default(30 * day)
    .describe("How long mail and webhook deliveries are kept."),
});

export type Settings = z.output<typeof notificationsSettings>;
