import {
  type DocumentNode,
  type FragmentDefinitionNode,
  isExecutableDefinitionNode,
  Kind,
  type SelectionNode,
  type SelectionSetNode,
} from "graphql";

/** The size of a selection, as if its fragments were written out. */
export interface Shape {
  depth: number;
  /** A repeated field counts as an alias: validation compares every pair of them. */
  aliases: number;
  selections: number;
}

const empty: Shape = { depth: 0, aliases: 0, selections: 0 };

/**
 * The largest of each measure over a document's definitions. It runs before validation, so the
 * document may have cycles and unknown fragments, and it visits each fragment once.
 */
export function measureShape(document: DocumentNode): Shape {
  const fragments = fragmentsOf(document);
  const measured = new Map<string, Shape>();

  function ofFragment(name: string): Shape {
    if (!measured.has(name)) {
      measured.set(name, empty);
      measured.set(name, ofSet(fragments.get(name)?.selectionSet));
    }
    return measured.get(name) ?? empty;
  }

  function ofSelection(selection: SelectionNode, seen: Set<string>): Shape {
    if (selection.kind === Kind.FRAGMENT_SPREAD) {
      return ofFragment(selection.name.value);
    }
    if (selection.kind === Kind.INLINE_FRAGMENT) {
      return ofSet(selection.selectionSet, seen);
    }
    const isExtra = selection.alias !== undefined || seen.has(selection.name.value);
    seen.add((selection.alias ?? selection.name).value);
    const inner = ofSet(selection.selectionSet);
    return { ...inner, depth: inner.depth + 1, aliases: inner.aliases + Number(isExtra) };
  }

  function ofSet(set: SelectionSetNode | undefined, seen = new Set<string>()): Shape {
    const total = { ...empty };
    for (const selection of set?.selections ?? []) {
      const shape = ofSelection(selection, seen);
      total.depth = Math.max(total.depth, shape.depth);
      total.aliases += shape.aliases;
      total.selections += shape.selections + 1;
    }
    return total;
  }

  return document.definitions
    .filter(isExecutableDefinitionNode)
    .map(({ selectionSet }) => ofSet(selectionSet))
    .reduce(largest, empty);
}

export function fragmentsOf(document: DocumentNode): Map<string, FragmentDefinitionNode> {
  const fragments = document.definitions.filter(
    (definition) => definition.kind === Kind.FRAGMENT_DEFINITION,
  );
  return new Map(fragments.map((fragment) => [fragment.name.value, fragment]));
}

function largest(one: Shape, other: Shape): Shape {
  return {
    depth: Math.max(one.depth, other.depth),
    aliases: Math.max(one.aliases, other.aliases),
    selections: Math.max(one.selections, other.selections),
  };
}
