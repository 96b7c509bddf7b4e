import { type FieldNode, type GraphQLResolveInfo, Kind, type SelectionSetNode } from "graphql";

/** Whether the client asked for a field of what is being resolved, so that a costly one can be spared. */
export function isSelected(info: GraphQLResolveInfo, name: string): boolean {
  return selectionsOf(info, name).length > 0;
}

/** Each place where the client asked for a field of what is being resolved. */
export function selectionsOf({ fieldNodes, fragments }: GraphQLResolveInfo, name: string) {
  function findIn(set: SelectionSetNode | undefined): FieldNode[] {
    return (set?.selections ?? []).flatMap((selection) => {
      if (selection.kind === Kind.FIELD) {
        return selection.name.value === name ? [selection] : [];
      }
      const isInline = selection.kind === Kind.INLINE_FRAGMENT;
      return findIn((isInline ? selection : fragments[selection.name.value])?.selectionSet);
    });
  }
  return fieldNodes.flatMap(({ selectionSet }) => findIn(selectionSet));
}
