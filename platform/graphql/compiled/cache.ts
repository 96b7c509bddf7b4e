import {
  type DocumentNode,
  type GraphQLSchema,
  Kind,
  type OperationDefinitionNode,
  visit,
} from "graphql";
import { LRUCache } from "lru-cache";
import { measureShape } from "../shape.js";
import { readSelections, type Selections } from "./selections.js";
import { compileVariables, type Variables } from "./variables.js";

/** A compiled field takes about a kilobyte. */
export const mostCompiledSelections = 20_000;

export interface ValidOperation {
  document: DocumentNode;
  definition: OperationDefinitionNode;
  variables?: Variables;
}

/** Where an operation's compiled form is kept. It holds nothing of any caller's. */
export interface Slot<Compiled> {
  compiled: Compiled | undefined;
  /** Coerced, and with their defaults. */
  variables: Variables;
  fill(compile: (selections: Selections) => Compiled): Compiled;
}

export interface CompiledCache<Compiled> {
  /** Nothing if a variable is at fault: the caller's usual executor has the words for that. */
  slotOf(operation: ValidOperation): Slot<Compiled> | undefined;
  selectionsKept(): number;
}

interface Outline {
  id: number;
  /** The variables that are conditions. */
  names: string[];
  size: number;
  coerce: ReturnType<typeof compileVariables>;
}

/** Keeps one compiled form for each operation and each setting of its conditions. */
export function createCompiledCache<Compiled extends object>(
  schema: GraphQLSchema,
): CompiledCache<Compiled> {
  const kept = new LRUCache<string, Compiled>({ maxSize: mostCompiledSelections });
  const outlines = new WeakMap<OperationDefinitionNode, Outline>();
  let lastId = 0;

  function outline(document: DocumentNode, definition: OperationDefinitionNode): Outline {
    lastId += 1;
    const known = {
      id: lastId,
      names: conditionsIn(document),
      size: measureShape(document).selections,
      coerce: compileVariables(schema, definition),
    };
    outlines.set(definition, known);
    return known;
  }

  function slotOf({ document, definition, variables = {} }: ValidOperation) {
    const { id, names, size, coerce } = outlines.get(definition) ?? outline(document, definition);
    const coerced = coerce(variables);
    if (!coerced || names.some((name) => coerced[name] === null)) {
      return undefined;
    }
    const key = names.reduce((text, name) => text + Number(coerced[name] === true), `${id} `);
    return {
      compiled: kept.get(key),
      variables: coerced,
      fill(compile: (selections: Selections) => Compiled) {
        const conditions = Object.fromEntries(names.map((name) => [name, coerced[name] === true]));
        const compiled = compile(readSelections({ schema, document, definition, conditions }));
        kept.set(key, compiled, { size });
        return compiled;
      },
    };
  }

  return { slotOf, selectionsKept: () => kept.calculatedSize };
}

function conditionsIn(document: DocumentNode): string[] {
  const names = new Set<string>();
  visit(document, {
    Directive({ name, arguments: [condition] = [] }) {
      const isConditional = name.value === "skip" || name.value === "include";
      if (isConditional && condition?.value.kind === Kind.VARIABLE) {
        names.add(condition.value.name.value);
      }
    },
  });
  return [...names];
}
