import { z } from "zod";
import { wholeNumberSetting } from "#platform/config/settings";

export const inventorySettings = z.object({
  STOA_RESERVATION_SECONDS: wholeNumberSetting(1, 86_400)
    .default(900)
    .describe("How long a checkout holds stock while its payment is open."),
});
