import { z } from "zod";
import type { Shop } from "../shop.js";
import type { Violation } from "./violation.js";

const rule = "stoa-verify";

const reportSchema = z.object({
  ok: z.boolean(),
  checks: z.array(
    z.object({ name: z.string(), error: z.string().optional(), findings: z.array(z.unknown()) }),
  ),
});

/** The command's own wait covers the consumers that are still catching up. */
export async function runVerify(shop: Shop): Promise<Violation[]> {
  const { stdout, stderr } = await shop.command(["verify", "--json", "--wait", "90"]);
  const report = stdout.startsWith("{") ? reportSchema.parse(JSON.parse(stdout)) : undefined;
  if (report?.ok) {
    return [];
  }
  const details = (report?.checks ?? []).flatMap(({ name, error, findings }) =>
    (error ? [error] : findings).map((finding) => `${name}: ${JSON.stringify(finding)}`),
  );
  const reasons = details.length > 0 ? details : [`it did not pass: ${stderr.trim()}`];
  return reasons.map((detail) => ({ rule, detail }));
}
