import type { OperationVariables, TypedDocumentNode } from "@apollo/client";
import { useQuery } from "@apollo/client/react";
import { useEffect, useState } from "react";
import { isOutage } from "./failures.js";

const retryMilliseconds = 5000;

export interface Reading<Value> {
  /** Undefined until there is an answer, and null if there is no such thing. */
  value: Value | null | undefined;
  /** Whether `value` is from before a read that failed. */
  isStale: boolean;
  /** Whether `value` is for the variables before these, whose answer is on its way. */
  isReplacing: boolean;
  error: unknown;
  refresh(): Promise<unknown>;
}

/**
 * Reads a query whose one root field is aliased `result`. During an outage it keeps the last
 * answer, so that a form on the page keeps what was typed, and tries again by itself.
 */
export function useRead<Value, Variables extends OperationVariables>(
  query: TypedDocumentNode<{ result: Value | null }, Variables>,
  variables: Variables,
): Reading<Value> {
  const options = { variables, fetchPolicy: "no-cache", errorPolicy: "all" } as const;
  const { data, error, loading, refetch } = useQuery(query, options);
  const key = JSON.stringify(variables);
  const [last, setLast] = useState<{ key: string; value?: Value | null; error?: unknown }>();

  const answer = error && !data?.result ? undefined : data?.result;
  const value = answer === undefined && last?.key === key ? last.value : answer;
  if (!loading && (last?.key !== key || last.value !== value || last.error !== error)) {
    setLast({ key, value, error });
  }

  useEffect(() => {
    if (loading || !error || !isOutage(error)) {
      return undefined;
    }
    const timer = setTimeout(() => refetch().catch(() => undefined), retryMilliseconds);
    return () => clearTimeout(timer);
  }, [loading, error, refetch]);

  const isReplacing = last !== undefined && last.key !== key;
  return {
    value: last?.value,
    isStale: !isReplacing && answer === undefined && last?.error !== undefined,
    isReplacing,
    error: isReplacing ? undefined : last?.error,
    refresh: () => refetch().catch(() => undefined),
  };
}
