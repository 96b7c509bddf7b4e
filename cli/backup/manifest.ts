import { z } from "zod";
import { secretsSchema } from "../data/secrets.js";

const database = z.object({
  domain: z.string(),
  /** Their rows follow the manifest, in this order. Generated columns are left out. */
  tables: z.array(z.object({ name: z.string(), columns: z.array(z.string()) })),
  sequences: z.array(z.object({ name: z.string(), lastValue: z.string() })),
  /** The names in each table of applied migrations. */
  migrations: z.record(z.string(), z.array(z.string())),
});

export const manifestSchema = z.object({
  takenAt: z.iso.datetime(),
  /** A shop that is configured by the environment alone has none of these three. */
  secrets: secretsSchema.optional(),
  seed: z.json().optional(),
  demo: z.json().optional(),
  databases: z.array(database),
});

export type Manifest = z.output<typeof manifestSchema>;
export type DatabaseContents = z.output<typeof database>;
export type Table = DatabaseContents["tables"][number];
