import type { OperationVariables, TypedDocumentNode } from "@apollo/client";
import { client, refreshPage } from "../api/client.js";
import { type Problem, send } from "../api/use-action.js";
import { forgetDraft } from "../checkout/draft.js";
import type { UserErrorFragment } from "../operations.generated.js";

/** Signs in or out. Nothing that the last visitor saw or typed is kept for the next. */
export async function switchVisitor<Variables extends OperationVariables>(
  mutation: TypedDocumentNode<{ payload: { userErrors: UserErrorFragment[] } | null }, Variables>,
  variables: NoInfer<Variables>,
): Promise<Problem[]> {
  const { userErrors } = await send(mutation, variables);
  if (userErrors.length === 0) {
    forgetDraft();
    await client.cache.reset();
    await refreshPage();
  }
  return userErrors;
}
