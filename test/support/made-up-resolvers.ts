import { createHash } from "node:crypto";
import {
  GraphQLError,
  getNullableType,
  isEnumType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
  isUnionType,
} from "graphql";

/** From 0 to below 1, the same for the same text. */
export function chanceOf(text) {
  return createHash("md5").update(text).digest().readUInt32BE() / 2 ** 32;
}

/**
 * Has every field answer with a value that depends only on its parent, its arguments and
 * `context.seed`. `context.faults` is the share that fail or are null when they must not be, and
 * `context.waits` the share that are promises. Leaves without arguments are plain properties.
 */
export function makeUpResolvers(schema) {
  const types = Object.values(schema.getTypeMap()).filter(({ name }) => !name.startsWith("_"));
  for (const field of types
    .filter(isObjectType)
    .flatMap((type) => Object.values(type.getFields()))) {
    if (field.name === "_entities") {
      field.resolve = (_root, { representations }, context) =>
        representations.map((each) => {
          const type = schema.getType(each.__typename);
          return madeUp(type, JSON.stringify(each), context);
        });
    } else if (!isProperty(field, schema)) {
      field.resolve = (parent, args, context) => {
        context.resolved?.push(field.name);
        const key = `${parent?.key} ${field.name} ${JSON.stringify(args)}`;
        const value = madeUp(field.type, key, context);
        if (value instanceof Error) {
          throw value;
        }
        return value;
      };
    }
  }

  function madeUp(type, key, context) {
    const chance = chanceOf(`${context.seed} ${key}`);
    const isLate = chanceOf(`late ${key}`) < context.waits;
    if (chance < context.faults / 2) {
      const extensions = chance < context.faults / 4 ? { code: "FORBIDDEN" } : {};
      const error = new GraphQLError(`Failed at ${chance}.`, { extensions });
      return isLate ? rejection(error) : error;
    }
    const isNull = chance < context.faults || (!isNonNullType(type) && chance > 0.9);
    const value = isNull ? null : present(getNullableType(type), key, context);
    return isLate ? Promise.resolve(value) : value;
  }

  function present(type, key, context) {
    const number = Math.floor(chanceOf(key) * 1000);
    if (isListType(type)) {
      return Array.from({ length: number % 4 }, (_, index) =>
        madeUp(type.ofType, `${key} ${index}`, context),
      );
    }
    if (isUnionType(type)) {
      return present(type.getTypes()[number % type.getTypes().length], key, context);
    }
    if (isEnumType(type)) {
      return type.getValues()[number % type.getValues().length].value;
    }
    if (isLeafType(type)) {
      return (
        { Int: number, Float: number / 8, Boolean: number % 2 === 0 }[type.name] ?? `${number}`
      );
    }
    const object = { __typename: type.name, key };
    for (const field of Object.values(type.getFields()).filter((each) =>
      isProperty(each, schema),
    )) {
      const get = () => madeUp(field.type, `${key} ${field.name}`, context);
      Object.defineProperty(object, field.name, { get, configurable: true });
    }
    return object;
  }

  return schema;
}

function isProperty(field, schema) {
  const isRoot = [schema.getQueryType(), schema.getMutationType()].some(
    (root) => root?.getFields()[field.name] === field,
  );
  return (
    !isRoot &&
    field.name !== "key" &&
    field.args.length === 0 &&
    isLeafType(getNullableType(field.type))
  );
}

/** An executor may give up on a list before it has looked at every item. */
function rejection(error) {
  const promise = Promise.reject(error);
  promise.catch(() => {});
  return promise;
}
