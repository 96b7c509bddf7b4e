import {
  buildASTSchema,
  concatAST,
  type DefinitionNode,
  type DocumentNode,
  isTypeDefinitionNode,
  Kind,
  parse,
  printSchema,
  type TypeDefinitionNode,
  visit,
} from "graphql";

/** Values of these kinds pass through a BFF untouched. An object's fields it has to ask for. */
const borrowedKinds: readonly Kind[] = [
  Kind.SCALAR_TYPE_DEFINITION,
  Kind.ENUM_TYPE_DEFINITION,
  Kind.INPUT_OBJECT_TYPE_DEFINITION,
];

/** A BFF's whole schema. A scalar, enum or input that its parts use but lack is the gateway's. */
export function printBffSchema(parts: DocumentNode[], gatewaySdl: string): string {
  const own = concatAST(parts);
  const definitions = [...own.definitions];
  const offered = typesByName(parse(gatewaySdl));
  for (const name of typesByName(own).keys()) {
    offered.delete(name);
  }
  // The list grows as it is read, because a borrowed input can use further types.
  for (const definition of definitions) {
    for (const name of typesUsedBy(definition)) {
      const borrowed = offered.get(name);
      if (borrowed && borrowedKinds.includes(borrowed.kind)) {
        definitions.push(borrowed);
        offered.delete(name);
      }
    }
  }
  return printSchema(buildASTSchema({ kind: Kind.DOCUMENT, definitions }));
}

function typesByName({ definitions }: DocumentNode): Map<string, TypeDefinitionNode> {
  return new Map(definitions.filter(isTypeDefinitionNode).map((type) => [type.name.value, type]));
}

function typesUsedBy(definition: DefinitionNode): string[] {
  const names: string[] = [];
  visit(definition, { NamedType: ({ name }) => void names.push(name.value) });
  return names;
}
