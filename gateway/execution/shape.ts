import {
  type GraphQLLeafType,
  type GraphQLObjectType,
  type GraphQLOutputType,
  isEnumType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
} from "graphql";
import type { FieldNodes, Selections } from "#platform/graphql/compiled/selections";
import { type Entity, isEntity } from "./entities.js";
import { Unsupported } from "./unsupported.js";

/** Gives undefined for a value that does not fit its type, or that holds one that does not. */
type Shape<Result = unknown> = (value: unknown) => Result | undefined;

/** Cuts the subgraphs' data down to what the client selected, in the client's order. */
export function compileShape(selections: Selections): Shape<Entity> {
  function ofObject(type: GraphQLObjectType, parent?: FieldNodes): Shape<Entity> {
    const fields = Array.from(selections.fieldsOf(type, parent), ([key, nodes]) => {
      if (key in Object.prototype) {
        throw new Unsupported("an alias that every object has as a property");
      }
      return { key, shape: ofField(type, nodes) };
    });
    return (value) => {
      if (!isEntity(value) || !isNameOf(type, value.__typename)) {
        return undefined;
      }
      const shaped: Entity = {};
      for (const { key, shape } of fields) {
        const inner = shape(value[key]);
        if (inner === undefined) {
          return undefined;
        }
        shaped[key] = inner;
      }
      return shaped;
    };
  }

  function ofField(parent: GraphQLObjectType, nodes: FieldNodes): Shape {
    const name = nodes[0]?.name.value ?? "";
    if (name === "__typename") {
      return (value) => (isNameOf(parent, value) ? parent.name : undefined);
    }
    const field = parent.getFields()[name];
    if (!field) {
      throw new Unsupported("introspection");
    }
    return ofType(field.type, nodes);
  }

  function ofType(type: GraphQLOutputType, nodes: FieldNodes): Shape {
    if (isNonNullType(type)) {
      return ofPresent(type.ofType, nodes);
    }
    const shape = ofPresent(type, nodes);
    return (value) => (value === null || value === undefined ? null : shape(value));
  }

  function ofPresent(type: GraphQLOutputType, nodes: FieldNodes): Shape {
    if (isListType(type)) {
      return ofList(ofType(type.ofType, nodes));
    }
    if (isLeafType(type)) {
      return ofLeaf(type);
    }
    if (!isObjectType(type)) {
      throw new Unsupported("an interface or a union");
    }
    return ofObject(type, nodes);
  }

  return ofObject(selections.rootType);
}

/** A subgraph is asked for `__typename` only where the plan needs it. */
function isNameOf(type: GraphQLObjectType, given: unknown): boolean {
  return given === undefined || given === type.name;
}

function ofList(shape: Shape): Shape {
  return (value) => {
    const items = Array.isArray(value) ? value.map((item) => shape(item)) : undefined;
    return items?.includes(undefined) ? undefined : items;
  };
}

const ofText: Shape = (value) => (typeof value === "string" ? value : undefined);

const builtInScalars = new Map<string, Shape>([
  ["String", ofText],
  ["ID", ofText],
  ["Boolean", (value) => (typeof value === "boolean" ? value : undefined)],
  ["Int", (value) => (Number.isSafeInteger(value) ? value : undefined)],
  ["Float", (value) => (Number.isFinite(value) ? value : undefined)],
]);

function ofLeaf(type: GraphQLLeafType): Shape {
  if (isEnumType(type)) {
    return (value) => (typeof value === "string" && type.getValue(value) ? value : undefined);
  }
  return builtInScalars.get(type.name) ?? ((value) => value ?? undefined);
}
