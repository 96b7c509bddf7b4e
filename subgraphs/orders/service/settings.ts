import { z } from "zod";
import { wholeNumberSetting } from "#platform/config/settings";

const day = 86_400;

export const ordersSettings = z.object({
  STOA_PAYMENT_WINDOW_SECONDS: wholeNumberSetting(1, day)
    .default(3600)
    .describe("How long a checkout waits for a challenge, or for a domain that is down."),
  STOA_TRANSFER_WINDOW_SECONDS: wholeNumberSetting(1, 90 * day)
    .default(7 * day)
    .describe("How long an order, and its stock, wait for a bank transfer."),
  STOA_STUCK_AFTER_SECONDS: wholeNumberSetting(0, day)
    .default(300)
    .describe("How long an order's step must fail before staff see it as stuck."),
  STOA_REPLICA_RECONCILE_SECONDS: wholeNumberSetting(1, 7 * day)
    .default(900)
    .describe("How often orders compares its customer replica with the owner, and repairs it."),
  STOA_ORDER_TOKEN_SECONDS: wholeNumberSetting(1, 730 * day)
    .default(90 * day)
    .describe("How long an orderToken works."),
});

export type OrdersSettings = z.output<typeof ordersSettings>;
