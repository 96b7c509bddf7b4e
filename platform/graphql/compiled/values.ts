import {
  assertObjectType,
  defaultTypeResolver,
  type GraphQLAbstractType,
  GraphQLError,
  type GraphQLLeafType,
  type GraphQLObjectType,
  type GraphQLOutputType,
  getNullableType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
} from "graphql";
import { compileField, type FillField, findField, infoOf, type Selected } from "./fields.js";
import { type Complete, type Holder, settling } from "./run.js";
import type { FieldNodes, Selections } from "./selections.js";

/** Compiles an operation's own fields, and with them the completion of every value below. */
export function compileRootFields(selections: Selections): FillField[] {
  let fieldCount = 0;

  function compileFields(parentType: GraphQLObjectType, parent?: FieldNodes): FillField[] {
    return Array.from(selections.fieldsOf(parentType, parent), ([key, nodes]) => {
      const name = nodes[0]?.name.value ?? key;
      if (name === "__typename") {
        return typenameAt(key, parentType);
      }
      const selected = { selections, parentType, field: findField(parentType, name), key, nodes };
      return compileField(selected, compileValue(selected.field.type, selected), fieldCount++);
    });
  }

  function compileValue(type: GraphQLOutputType, selected: Selected): Complete {
    const complete = compilePresent(getNullableType(type), selected);
    const name = `${selected.parentType.name}.${selected.field.name}`;
    return (value, place, run) => {
      if (value instanceof Error) {
        throw value;
      }
      if (value !== null && value !== undefined) {
        complete(value, place, run);
      } else if (place.isNullable) {
        place.holder[place.key] = null;
      } else {
        throw new Error(`Cannot return null for non-nullable field ${name}.`);
      }
    };
  }

  function compilePresent(type: GraphQLOutputType, selected: Selected): Complete {
    if (isNonNullType(type)) {
      return compilePresent(type.ofType, selected);
    }
    if (isListType(type)) {
      const item = settling(compileValue(type.ofType, selected), selected.nodes);
      return completeList(item, !isNonNullType(type.ofType), selected);
    }
    if (isLeafType(type)) {
      return completeLeaf(type);
    }
    const compileObject = (object: GraphQLObjectType) =>
      completeObject(
        compileFields(object, selected.nodes),
        selections.fieldsOf(object, selected.nodes).has("__proto__"),
      );
    return isObjectType(type)
      ? compileObject(type)
      : completeAbstract(type, selected, compileObject);
  }

  return compileFields(selections.rootType);
}

function typenameAt(key: string, { name }: GraphQLObjectType): FillField {
  return (_source, object) => {
    object[key] = name;
  };
}

/** An object without a prototype is slower, so only one with the alias `__proto__` is made so. */
function completeObject(fields: FillField[], needsNoPrototype: boolean): Complete {
  return (value, place, run) => {
    const object: Holder = needsNoPrototype ? Object.create(null) : {};
    const source: Holder = Object(value);
    place.holder[place.key] = object;
    for (const fill of fields) {
      fill(source, object, place, run);
      if (place.isNulled) {
        return;
      }
    }
  };
}

function completeList(settle: Complete, isNullable: boolean, selected: Selected): Complete {
  const name = `${selected.parentType.name}.${selected.field.name}`;
  return (value, prev, run) => {
    if (!isIterable(value)) {
      throw new GraphQLError(`Expected Iterable, but did not find one for field "${name}".`);
    }
    const holder: Holder = Object([]);
    prev.holder[prev.key] = holder;
    let key = 0;
    // No item is passed over once one has failed, since it may be a promise that will reject.
    for (const item of value) {
      settle(item, { prev, key, typename: undefined, holder, isNullable, isNulled: false }, run);
      key += 1;
    }
  };
}

function completeLeaf(type: GraphQLLeafType): Complete {
  return (value, place) => {
    const serialized = type.serialize(value);
    if (serialized === null || serialized === undefined) {
      throw new TypeError(`Expected ${type.name} to serialize a value, but got ${serialized}.`);
    }
    place.holder[place.key] = serialized;
  };
}

/** Each possible type is compiled when it is first met. Its name must be found without waiting. */
function completeAbstract(
  type: GraphQLAbstractType,
  selected: Selected,
  compileObject: (type: GraphQLObjectType) => Complete,
): Complete {
  const { resolveType = defaultTypeResolver } = type;
  const possible = selected.selections.schema.getPossibleTypes(type);
  const compiled = new Map<unknown, Complete>();
  return (value, place, run) => {
    const name = resolveType?.(value, run.context, infoOf(selected, place, run), type);
    let complete = compiled.get(name);
    if (!complete) {
      complete = compileObject(assertObjectType(possible.find((each) => each.name === name)));
      compiled.set(name, complete);
    }
    complete(value, place, run);
  };
}

function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof value === "object" && value !== null && Symbol.iterator in value;
}
