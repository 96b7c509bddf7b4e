import { z } from "zod";
import { optionalText } from "./text.js";

const longestUrl = 2048;

/** A link for people to follow, in its escaped form. Blank counts as absent. */
export const optionalHttpUrlInput = optionalText(longestUrl).pipe(
  z
    .url({
      protocol: /^https?$/,
      normalize: true,
      error: "Enter an address that starts with https:// or http://.",
    })
    // Escaping makes it longer, and what this rule gives must pass it again.
    .max(longestUrl, { error: `Use at most ${longestUrl} characters.` })
    .optional(),
);
