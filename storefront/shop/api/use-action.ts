import type { OperationVariables, TypedDocumentNode } from "@apollo/client";
import { useRef, useState } from "react";
import type { UserErrorFragment } from "../operations.generated.js";
import { client, refreshPage } from "./client.js";
import { describeFailure } from "./failure.js";

export type Problem = Pick<UserErrorFragment, "field" | "message"> & Partial<UserErrorFragment>;

export interface Action {
  isBusy: boolean;
  problems: readonly Problem[];
  /** The message for the field whose path ends with this name. */
  errorFor(name: string): string | undefined;
  /** Runs one piece of work at a time, and shows the problems that it gives or the error it throws. */
  run(work: () => Promise<readonly Problem[]>): Promise<boolean>;
}

/** The state of something that a person asked for. `run` says whether it worked. */
export function useAction(): Action {
  const [isBusy, setBusy] = useState(false);
  const [problems, setProblems] = useState<readonly Problem[]>([]);
  const isRunning = useRef(false);

  async function run(work: () => Promise<readonly Problem[]>) {
    if (isRunning.current) {
      return false;
    }
    isRunning.current = true;
    setBusy(true);
    setProblems([]);
    const found = await work().catch((error) => [{ field: null, message: describeFailure(error) }]);
    isRunning.current = false;
    setBusy(false);
    setProblems(found);
    return found.length === 0;
  }

  return { isBusy, problems, run, errorFor: (name) => messageFor(problems, name) };
}

export function messageFor(problems: readonly Problem[], name: string): string | undefined {
  return problems.find(({ field }) => field?.at(-1) === name)?.message;
}

type Mutation<Payload, Variables> = TypedDocumentNode<{ payload: Payload | null }, Variables>;

/** Sends a mutation whose one field has the alias `payload`. */
export async function send<Payload, Variables extends OperationVariables>(
  mutation: Mutation<Payload, Variables>,
  variables: NoInfer<Variables>,
): Promise<Payload> {
  const { data } = await client.mutate<{ payload: Payload | null }>({ mutation, variables });
  if (!data?.payload) {
    throw new Error("Expected a payload, but the answer has none.");
  }
  return data.payload;
}

/** Sends a mutation and gives its userErrors. Without any, the page is brought up to date first. */
export async function change<Variables extends OperationVariables>(
  mutation: Mutation<{ userErrors: UserErrorFragment[] }, Variables>,
  variables: NoInfer<Variables>,
): Promise<Problem[]> {
  const { userErrors } = await send(mutation, variables);
  if (userErrors.length === 0) {
    await refreshPage();
  }
  return userErrors;
}
