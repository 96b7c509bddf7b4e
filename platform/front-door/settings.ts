import { z } from "zod";
import { booleanSetting } from "../config/settings.js";

export const frontDoorSettings = z.object({
  STOA_INTROSPECTION: booleanSetting
    .optional()
    .describe("Introspection, field suggestions and the explorers. Off by default in production."),
});
