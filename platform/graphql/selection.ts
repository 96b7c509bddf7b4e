import { type GraphQLResolveInfo, Kind, type SelectionSetNode } from "graphql";

/** Whether the client asked for a field of what is being resolved, so that a costly one can be spared. */
export function isSelected({ fieldNodes, fragments }: GraphQLResolveInfo, name: string): boolean {
  function isIn(set: SelectionSetNode | undefined): boolean {
    return (set?.selections ?? []).some((selection) => {
      if (selection.kind === Kind.FIELD) {
        return selection.name.value === name;
      }
      const isInline = selection.kind === Kind.INLINE_FRAGMENT;
      return isIn((isInline ? selection : fragments[selection.name.value])?.selectionSet);
    });
  }
  return fieldNodes.some(({ selectionSet }) => isIn(selectionSet));
}
