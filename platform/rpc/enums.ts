import { z } from "zod";

/** A generated protobuf enum. Databases and GraphQL use its names; `Status[name]` is the number. */
type ProtoEnum = { readonly UNSPECIFIED: number; readonly [value: number]: string };

export type EnumName<Enum> = Exclude<Extract<keyof Enum, string>, "UNSPECIFIED">;

export function enumName<Enum extends ProtoEnum>(type: Enum, value: number): EnumName<Enum> {
  const name = type[value];
  if (!isName(type, name)) {
    throw new RangeError(`Expected one of ${namesOf(type).join(", ")}, but got ${value}.`);
  }
  return name;
}

/** Validates an enum field and gives its name, or undefined where it was left unspecified. */
export function optionalEnumInput<Enum extends ProtoEnum>(type: Enum) {
  return z
    .number()
    .refine((value) => value in type, { error: `Use one of ${namesOf(type).join(", ")}.` })
    .optional()
    .transform((value) => (value ? enumName(type, value) : undefined));
}

export function enumInput<Enum extends ProtoEnum>(type: Enum) {
  return z
    .number()
    .refine((value) => isName(type, type[value]), {
      error: `Use one of ${namesOf(type).join(", ")}.`,
    })
    .transform((value) => enumName(type, value));
}

function namesOf(type: ProtoEnum): string[] {
  return Object.keys(type).filter((key) => isName(type, key));
}

function isName<Enum extends ProtoEnum>(type: Enum, name?: string): name is EnumName<Enum> {
  return name !== undefined && name !== "UNSPECIFIED" && !/^\d/.test(name) && name in type;
}
