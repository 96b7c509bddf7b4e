import { z } from "zod";
import { text } from "#platform/validation/text";
import { isPlainlyPrivate, privateTargetMessage } from "./targets.js";
import { topics } from "./topics.js";

const longestUrl = 2000;

export function endpointInput({ allowPrivate }: { allowPrivate: boolean }) {
  return z.object({
    url: urlInput(allowPrivate),
    topics: z
      .array(z.enum(topics, { error: `Use one of ${topics.join(", ")}.` }))
      .min(1)
      .transform((given) => [...new Set(given)]),
    active: z.boolean().default(true),
  });
}

/** Gives the URL as it is requested: normalized, and without a fragment. */
function urlInput(allowPrivate: boolean) {
  return text(longestUrl)
    .refine((given) => /^https?:\/\//i.test(given) && URL.canParse(given), {
      error: "Enter a URL such as https://example.com/webhooks.",
    })
    .transform((given) => new URL(given))
    .refine(({ username, password }) => username === "" && password === "", {
      error: "Leave the user name and password out. The signature shows who is calling.",
    })
    .refine((url) => allowPrivate || !isPlainlyPrivate(url), { error: privateTargetMessage })
    .transform(({ origin, pathname, search }) => `${origin}${pathname}${search}`)
    .pipe(z.string().max(longestUrl));
}
