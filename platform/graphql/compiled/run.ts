import { type GraphQLError, locatedError, responsePathAsArray } from "graphql";
import type { FieldNodes } from "./selections.js";

/** An object or a list of the answer. */
export interface Holder {
  [key: string | number]: unknown;
}

/** One position in the answer. It is also the path that resolvers and errors are given. */
export interface Place {
  prev: Place | undefined;
  key: string | number;
  typename: string | undefined;
  holder: Holder;
  isNullable: boolean;
  isNulled: boolean;
}

/** Writes a resolved value at its place, as its type and selections say. */
export type Complete = (value: unknown, place: Place, run: Run) => void;

/**
 * The state of one execution. An object joins the answer before its fields are known, and a count
 * of the promises still out says when all are. So only a resolver's own promise is ever waited on.
 */
export interface Run {
  context: unknown;
  variables: Record<string, unknown>;
  /** By field, so that a list's items share them. */
  arguments: Record<string, unknown>[];
  errors: GraphQLError[];
  isNulled: boolean;
  waiting: number;
  onSettled: (() => void) | undefined;
}

export function createRun(context: unknown, variables: Record<string, unknown>): Run {
  return {
    context,
    variables,
    arguments: [],
    errors: [],
    isNulled: false,
    waiting: 0,
    onSettled: undefined,
  };
}

export function whenSettled(run: Run): Promise<void> | undefined {
  if (run.waiting === 0 || run.isNulled) {
    return undefined;
  }
  return new Promise((resolve) => {
    run.onSettled = resolve;
  });
}

/** Has `complete` take promises too, and turns whatever goes wrong into an error at the place. */
export function settling(complete: Complete, nodes: FieldNodes): Complete {
  function settle(value: unknown, place: Place, run: Run): void {
    if (value instanceof Promise) {
      wait(value, place, run);
      return;
    }
    try {
      complete(value, place, run);
    } catch (error) {
      fail(error, { nodes, place, run });
    }
  }

  function wait(promise: Promise<unknown>, place: Place, run: Run): void {
    place.holder[place.key] = null;
    run.waiting += 1;
    promise.then(
      (value) => {
        settle(value, place, run);
        stopWaiting(run);
      },
      (error) => {
        fail(error, { nodes, place, run });
        stopWaiting(run);
      },
    );
  }

  return settle;
}

/** Makes the nearest nullable place null. What fails under a place that is null already is moot. */
export function fail(error: unknown, at: { nodes: FieldNodes; place: Place; run: Run }): void {
  const { nodes, place, run } = at;
  if (run.isNulled || isUnderNull(place)) {
    return;
  }
  run.errors.push(locatedError(error, nodes, responsePathAsArray(place)));
  for (let current: Place | undefined = place; current; current = current.prev) {
    current.isNulled = true;
    if (current.isNullable) {
      current.holder[current.key] = null;
      return;
    }
  }
  run.isNulled = true;
}

function isUnderNull(place: Place | undefined): boolean {
  return place !== undefined && (place.isNulled || isUnderNull(place.prev));
}

function stopWaiting(run: Run): void {
  run.waiting -= 1;
  if (run.waiting === 0 || run.isNulled) {
    run.onSettled?.();
  }
}
