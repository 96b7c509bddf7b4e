import { z } from "zod";
import { wholeNumberSetting } from "#platform/config/settings";

const daySeconds = 86_400;

export const cartsSettings = z.object({
  STOA_CART_SECONDS: wholeNumberSetting(1, 3650 * daySeconds)
    .default(30 * daySeconds)
    .describe("How long a cart is kept after its last change."),
});
