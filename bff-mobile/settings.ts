import { z } from "zod";
import { booleanSetting, httpUrlSetting } from "#platform/config/settings";

const templateError =
  "an address with {url} and {width}, such as https://cdn.example/{width}/{url}";

export const mobileSettings = z.object({
  STOA_MOBILE_MIN_VERSION: z
    .string()
    .regex(/^\d+(\.\d+)*$/, { error: "a version such as 2.10.0" })
    .optional()
    .describe("Apps that give a lower version are told to upgrade."),
  STOA_MOBILE_MANIFEST_FILE: z
    .string()
    .optional()
    .describe("A persisted query manifest file, to use in place of the built-in one."),
  STOA_MOBILE_PERSISTED_ONLY: booleanSetting
    .default(false)
    .describe("Whether the mobile BFF refuses operations that are not in its manifest."),
  STOA_MOBILE_IMAGE_URL_TEMPLATE: z
    .string()
    .refine(isImageTemplate, { error: templateError })
    .optional()
    .describe("An image CDN's address, in which {url} and {width} are filled in."),
});

function isImageTemplate(template: string): boolean {
  const placeholders = new Set(template.match(/\{[^}]*\}/g));
  const hasBoth = placeholders.has("{url}") && placeholders.has("{width}");
  return hasBoth && placeholders.size === 2 && httpUrlSetting.safeParse(template).success;
}
