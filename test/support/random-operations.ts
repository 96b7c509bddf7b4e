import {
  getNamedType,
  getNullableType,
  isCompositeType,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
  isRequiredInputField,
  isUnionType,
} from "graphql";
import { chanceOf } from "./made-up-resolvers.js";

const scalars = { Int: 2, Float: 1.5, Boolean: true, DateTime: "2030-01-31T09:00:00Z" };

/**
 * A valid operation with aliases, repeated fields, fragments that are used twice, `__typename`,
 * variables, and `@skip` and `@include` on `$yes` and `$no`.
 */
export function randomOperation(schema, { seed, kind = "query" }) {
  let draws = 0;
  const next = () => chanceOf(`${seed} ${draws++}`);
  const pick = (items) => items[Math.floor(next() * items.length)];
  const fragments = [];
  const definitions = [];
  const variables = {};
  const argumentsByField = new Map();
  let budget = 40;

  function argumentsOf(field) {
    const given = field.args.filter((argument) => isNonNullType(argument.type) || next() < 0.3);
    const written = given.map(({ name, type }) => {
      const variable = `v${definitions.length}`;
      definitions.push(`$${variable}: ${type}`);
      variables[variable] = sampleOf(type);
      return `${name}: $${variable}`;
    });
    return written.length > 0 ? `(${written.join(", ")})` : "";
  }

  function condition() {
    const written = `@${pick(["skip", "include"])}(if: ${pick(["$yes", "$no", "$yes", "true"])})`;
    return next() < 0.15 ? written : "";
  }

  function field(type, depth) {
    const fields = Object.values(type.getFields());
    const [branches, leaves] = [true, false].map((wanted) =>
      fields.filter((each) => isCompositeType(getNamedType(each.type)) === wanted),
    );
    const goesDeeper = leaves.length === 0 || (depth < 5 && budget > 0 && next() < 0.55);
    const chosen = pick(goesDeeper && branches.length > 0 ? branches : leaves);
    const inner = getNamedType(chosen.type);
    budget -= 1;
    // A field that is repeated must have the same arguments each time.
    argumentsByField.set(chosen, argumentsByField.get(chosen) ?? argumentsOf(chosen));
    const alias = next() < 0.2 ? `${chosen.name}Again: ` : "";
    const below = isCompositeType(inner) ? selectionSet(inner, depth + 1) : "";
    return `${alias}${chosen.name}${argumentsByField.get(chosen)} ${condition()} ${below}`;
  }

  function selection(type, depth) {
    const choice = next();
    const known = fragments.filter((fragment) => fragment.type === type);
    if (isUnionType(type)) {
      const member = pick(type.getTypes());
      return `... on ${member.name} { of${member.name}: __typename ${selection(member, depth)} }`;
    }
    if (choice < 0.06 || depth > 7) {
      return pick(["__typename", "kind0: __typename"]);
    }
    if (choice < 0.3 && known.length > 0) {
      return `...${pick(known).name} ${condition()}`;
    }
    if (choice < 0.22 && budget > 0) {
      const body = selectionSet(type, depth);
      fragments.push({ name: `F${fragments.length}`, type, body });
      return `...${fragments.at(-1).name} ${condition()}`;
    }
    if (choice > 0.92 && budget > 0) {
      return `... ${pick(["", `on ${type.name}`])} ${condition()} ${selectionSet(type, depth)}`;
    }
    return field(type, depth);
  }

  function selectionSet(type, depth) {
    const length = budget > 0 ? 1 + Math.floor(next() * 3) : 1;
    return `{ ${Array.from({ length }, () => selection(type, depth)).join(" ")} }`;
  }

  const body = selectionSet(schema.getRootType(kind), 0);
  const text = [
    body,
    ...fragments.map((each) => `fragment ${each.name} on ${each.type} ${each.body}`),
  ].join("\n");
  const conditions = ["$yes: Boolean!", "$no: Boolean = false"];
  const used = [...definitions, ...conditions.filter((each) => text.includes(each.split(":")[0]))];
  const query = `${kind} ${used.length > 0 ? `(${used.join(", ")})` : ""} ${text}`;
  return { query, variables: { ...variables, yes: true } };
}

function sampleOf(given) {
  const type = getNullableType(given);
  if (isListType(type)) {
    return [sampleOf(type.ofType)];
  }
  if (isInputObjectType(type)) {
    const required = Object.values(type.getFields()).filter(isRequiredInputField);
    return Object.fromEntries(required.map((field) => [field.name, sampleOf(field.type)]));
  }
  return isEnumType(type) ? type.getValues()[0].name : (scalars[type.name] ?? "1");
}
