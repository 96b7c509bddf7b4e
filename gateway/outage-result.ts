import {
  type DocumentNode,
  type GraphQLFormattedError,
  getOperationAST,
  Kind,
  parse,
  type SelectionSetNode,
} from "graphql";
import { graphError } from "#platform/graphql/errors";
import type { GraphRequest, GraphResult } from "#platform/graphql/graph";

/**
 * Answers for a subgraph that cannot be reached: each field that was asked of it is null, with an
 * error at its path. If the fetch just failed, the client would get one error with no path.
 */
export function outageResult(subgraph: string, request: GraphRequest): GraphResult {
  const document = parse(request.query);
  const selections = getOperationAST(document)?.selectionSet;
  const errors: GraphQLFormattedError[] = [];

  function failFields(selectionSet: SelectionSetNode | undefined, at: Place) {
    const keys = new Set(responseKeys(selectionSet, document, at.typeName));
    keys.delete("__typename");
    for (const key of keys) {
      const error = graphError("UNAVAILABLE", `${subgraph} is unavailable.`);
      errors.push({ ...error, path: [...at.path, key] });
    }
    return Object.fromEntries([...keys].map((key) => [key, null]));
  }

  const [first] = selections?.selections ?? [];
  const representations = request.variables?.representations;
  const isEntities = first?.kind === Kind.FIELD && first.name.value === "_entities";
  if (!isEntities || !Array.isArray(representations)) {
    return { data: failFields(selections, { path: [] }), errors };
  }
  const _entities = representations.map(({ __typename }, index) =>
    failFields(first.selectionSet, { path: ["_entities", index], typeName: __typename }),
  );
  return { data: { _entities }, errors };
}

interface Place {
  path: (string | number)[];
  typeName?: string;
}

function responseKeys(
  selectionSet: SelectionSetNode | undefined,
  document: DocumentNode,
  typeName?: string,
): string[] {
  return (selectionSet?.selections ?? []).flatMap((selection) => {
    if (selection.kind === Kind.FIELD) {
      return (selection.alias ?? selection.name).value;
    }
    const fragment =
      selection.kind === Kind.INLINE_FRAGMENT
        ? selection
        : document.definitions
            .filter((definition) => definition.kind === Kind.FRAGMENT_DEFINITION)
            .find(({ name }) => name.value === selection.name.value);
    const condition = fragment?.typeCondition?.name.value;
    const applies = !typeName || !condition || condition === typeName;
    return applies ? responseKeys(fragment?.selectionSet, document, typeName) : [];
  });
}
