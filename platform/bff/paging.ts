import {
  type GraphQLField,
  type GraphQLResolveInfo,
  getArgumentValues,
  getNamedType,
  isObjectType,
} from "graphql";
import { selectionsOf } from "../graphql/selection.js";

/** A page of a list, as the gateway is asked for it. */
export interface Paging {
  first?: number;
  after?: string;
}

type Arguments = { first?: unknown; after?: unknown };

/** The page that the field being resolved asks for. */
export function pagingOf(args: Arguments, { parentType, fieldName }: GraphQLResolveInfo): Paging {
  return toPaging(args, parentType.getFields()[fieldName]);
}

/** The page that a list within the field being resolved asks for, so that one query brings both. */
export function pagingWithin(info: GraphQLResolveInfo, list: string): Paging {
  const type = getNamedType(info.returnType);
  const field = isObjectType(type) ? type.getFields()[list] : undefined;
  const [node] = selectionsOf(info, list);
  return toPaging(field && node ? getArgumentValues(field, node, info.variableValues) : {}, field);
}

/** Gives the page that came with its owner. Only an alias that asks for another costs a query. */
export function pagesFrom<Page>(
  held: { paging: Paging; page: Page },
  read: (paging: Paging) => Promise<Page>,
): (paging: Paging) => Page | Promise<Page> {
  return (paging) =>
    paging.first === held.paging.first && paging.after === held.paging.after
      ? held.page
      : read(paging);
}

/** A null size means this schema's default, which the gateway does not know. */
function toPaging({ first, after }: Arguments, field?: GraphQLField<unknown, unknown>): Paging {
  const size = first ?? field?.args.find(({ name }) => name === "first")?.defaultValue;
  return {
    first: typeof size === "number" ? size : undefined,
    after: typeof after === "string" ? after : undefined,
  };
}
