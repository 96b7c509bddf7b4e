import { CamelCasePlugin, type PluginTransformResultArgs } from "kysely";

/** Leaves results alone: their columns are renamed once for each statement, not for each row. */
class SnakeCaseQueries extends CamelCasePlugin {
  override async transformResult({ result }: PluginTransformResultArgs) {
    return result;
  }

  override camelCase(name: string): string {
    return super.camelCase(name);
  }
}

export const snakeCaseQueries = new SnakeCaseQueries();

export function camelCase(column: string): string {
  return snakeCaseQueries.camelCase(column);
}
