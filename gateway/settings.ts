import { z } from "zod";
import {
  componentSetting,
  type Environment,
  httpUrlSetting,
  readSettings,
  wholeNumberSetting,
} from "#platform/config/settings";
import { SetupError } from "#platform/config/setup-error";

export interface ExtraSubgraph {
  name: string;
  url: string;
  /** Without it, the subgraph is asked for its schema. */
  schemaFile?: string;
}

const expected =
  "a list such as wishlist=http://127.0.0.1:5000/graphql, with commas between its items, " +
  "each name once and in lower case, and no password in an address";

export const federationSettings = z.object({
  STOA_EXTRA_SUBGRAPHS: z
    .string()
    .transform((list) =>
      list
        .split(/[\s,]+/)
        .filter(Boolean)
        .map(parseItem),
    )
    .refine((items) => items.every(isUsable), { error: expected })
    .default([])
    .describe("Subgraphs of your own to federate, each as `name=url`, with commas between them."),
});

export const gatewaySettings = z.object({
  STOA_CATALOG_CACHE_BYTES: wholeNumberSetting(0, 2 ** 32)
    .default(0)
    .describe("Memory at the gateway for catalog's answers to callers without a token. 0 is off."),
  STOA_CATALOG_STALE_SECONDS: wholeNumberSetting(0, 86_400)
    .default(0)
    .describe("While catalog is down, browsing may be given answers up to this old. 0 is never."),
  STOA_MAX_UPLOAD_BYTES: wholeNumberSetting(1024, 256 * 1024 * 1024)
    .default(64 * 1024 * 1024)
    .describe("The largest catalogue file that may be uploaded. It waits in a temporary file."),
});

export function readExtraSubgraphs(
  environment: Environment,
  isComponent: (name: string) => boolean,
): ExtraSubgraph[] {
  return readSettings(federationSettings, environment).STOA_EXTRA_SUBGRAPHS.map(({ name, url }) => {
    if (isComponent(name)) {
      throw new SetupError(
        `STOA_EXTRA_SUBGRAPHS names ${name}, as Stoa does. Choose another name.`,
      );
    }
    return {
      name,
      url,
      schemaFile: environment[componentSetting(name, "SCHEMA_FILE")] || undefined,
    };
  });
}

function parseItem(item: string): ExtraSubgraph {
  const [, name = "", url = ""] = /^([a-z][a-z0-9-]*)=(.+)$/.exec(item) ?? [];
  return { name, url };
}

function isUsable({ name, url }: ExtraSubgraph, index: number, items: ExtraSubgraph[]): boolean {
  if (!httpUrlSetting.safeParse(url).success) {
    return false;
  }
  const { username, password } = new URL(url);
  return !username && !password && items.findIndex((item) => item.name === name) === index;
}
