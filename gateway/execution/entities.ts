import type { QueryPlanSelectionNode, ResponsePath } from "@apollo/query-planner";
import { Unsupported } from "./unsupported.js";

/** An object of the data that subgraphs have given so far. */
export type Entity = Record<string, unknown>;

export function isEntity(value: unknown): value is Entity {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The objects at a plan's path, in which `@` stands for every item of a list. */
export function entitiesAt(root: Entity, path: ResponsePath): Entity[] {
  const found: Entity[] = [];
  function visit(value: unknown, depth: number): void {
    const step = path[depth];
    if (Array.isArray(value)) {
      for (const item of value) {
        visit(item, depth + 1);
      }
    } else if (isEntity(value) && step === undefined) {
      found.push(value);
    } else if (isEntity(value) && step !== undefined) {
      visit(value[step], depth + 1);
    }
  }
  visit(root, 0);
  return found;
}

/** Where each of those objects is in the answer. Only errors need this. */
export function positionsAt(value: unknown, path: ResponsePath, depth = 0): ResponsePath[] {
  const step = path[depth];
  const within = (key: string | number, inner: unknown) =>
    positionsAt(inner, path, depth + 1).map((position) => [key, ...position]);
  if (Array.isArray(value)) {
    return value.flatMap((item, index) => within(index, item));
  }
  if (!isEntity(value)) {
    return [];
  }
  return step === undefined ? [[]] : within(step, value[step]);
}

/** Gives what a subgraph must be told of an entity, or nothing if the fetch is not about it. */
export type Represent = (entity: Entity) => Entity | null;

export function compileRepresentation(requires: QueryPlanSelectionNode[]): Represent {
  const byType = new Map<unknown, Represent>();
  for (const selection of requires) {
    if (selection.kind !== "InlineFragment" || byType.has(selection.typeCondition)) {
      throw new Unsupported("requirements that are not one fragment for each type");
    }
    byType.set(selection.typeCondition, compilePick(selection.selections));
  }
  return (entity) => byType.get(entity.__typename)?.(entity) ?? null;
}

function compilePick(selections: QueryPlanSelectionNode[]): Represent {
  const fields = selections.map((selection) => {
    if (selection.kind !== "Field") {
      throw new Unsupported("a fragment within a key");
    }
    const pick = selection.selections && compilePick(selection.selections);
    return { key: selection.alias ?? selection.name, pick };
  });
  return (entity) => {
    const picked: Entity = {};
    for (const { key, pick } of fields) {
      const value = entity[key];
      if (value === undefined) {
        return null;
      }
      picked[key] = pick ? pickWithin(value, pick) : value;
    }
    return picked;
  };
}

function pickWithin(value: unknown, pick: Represent): unknown {
  if (Array.isArray(value)) {
    return value.map((item) => pickWithin(item, pick));
  }
  return isEntity(value) ? pick(value) : null;
}

/** Adds a subgraph's fields to an entity. Objects that both have are merged, in lists too. */
export function mergeInto(target: Entity, source: Entity): void {
  for (const key in source) {
    if (!(key in target)) {
      target[key] = source[key];
    } else if (Object.hasOwn(target, key)) {
      target[key] = merged(target[key], source[key]);
    }
  }
}

function merged(known: unknown, given: unknown): unknown {
  if (isEntity(known) && isEntity(given)) {
    mergeInto(known, given);
    return known;
  }
  if (Array.isArray(known) && Array.isArray(given) && known.length === given.length) {
    return known.map((item, index) => merged(item, given[index]));
  }
  return given;
}
