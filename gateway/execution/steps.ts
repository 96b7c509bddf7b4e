import type { FetchNode, PlanNode, ResponsePath } from "@apollo/query-planner";
import type { GraphQLFormattedError } from "graphql";
import type { Conditions } from "#platform/graphql/compiled/selections";
import type { GraphRequest, GraphResult } from "#platform/graphql/graph";
import {
  compileRepresentation,
  type Entity,
  entitiesAt,
  isEntity,
  mergeInto,
  positionsAt,
  type Represent,
} from "./entities.js";
import { passedOn } from "./passed-on.js";
import { Unsupported } from "./unsupported.js";

/** Asks one subgraph, and never rejects. What it gives is the execution's own, to merge into. */
export type Fetch = (subgraph: string, request: GraphRequest) => Promise<GraphResult>;

/** One operation on its way through a plan. */
export interface Execution {
  fetch: Fetch;
  /** As the client sent them. Subgraphs coerce them for themselves. */
  variables: Record<string, unknown>;
  data: Entity;
  errors: Error[];
}

export type Step = (execution: Execution) => Promise<unknown> | undefined;

export function compileStep(
  node: PlanNode | undefined,
  conditions: Conditions,
  path: ResponsePath = [],
): Step {
  const compile = (inner?: PlanNode) => compileStep(inner, conditions, path);
  switch (node?.kind) {
    case undefined:
      return () => undefined;
    case "Sequence":
      return inSequence(node.nodes.map(compile));
    case "Parallel":
      return inParallel(node.nodes.map(compile));
    case "Condition":
      return compile(conditions[node.condition] ? node.ifClause : node.elseClause);
    case "Flatten":
      return compileStep(node.node, conditions, [...path, ...node.path]);
    case "Fetch":
      return compileFetch(node, path);
    case "Defer":
      throw new Unsupported("@defer");
  }
}

function inSequence(steps: Step[]): Step {
  return async (execution) => {
    for (const step of steps) {
      await step(execution);
    }
  };
}

function inParallel(steps: Step[]): Step {
  return (execution) => Promise.all(steps.map((step) => step(execution)));
}

function compileFetch(node: FetchNode, path: ResponsePath): Step {
  if (node.inputRewrites?.length || node.outputRewrites?.length || node.contextRewrites?.length) {
    throw new Unsupported("a fetch that rewrites its data");
  }
  if (node.variableUsages?.includes("representations")) {
    throw new Unsupported("a variable named representations");
  }
  if (node.requires) {
    return fetchEntities(node, path, compileRepresentation(node.requires));
  }
  if (path.length > 0) {
    throw new Unsupported("a root type within another type");
  }
  return async (execution) => {
    const { data, errors = [] } = await execution.fetch(
      node.serviceName,
      requestOf(node, execution),
    );
    execution.errors.push(...errors.map((error) => passedOn(error, node.serviceName, error.path)));
    mergeInto(execution.data, data ?? {});
  };
}

function fetchEntities(node: FetchNode, path: ResponsePath, represent: Represent): Step {
  async function complete(entities: Entity[], representations: Entity[], execution: Execution) {
    const request = requestOf(node, execution, { representations });
    const { data, errors } = await execution.fetch(node.serviceName, request);
    if (errors) {
      const positions = positionsAt(execution.data, path);
      for (const error of errors) {
        execution.errors.push(
          passedOn(error, node.serviceName, pathInAnswer(error, { path, positions })),
        );
      }
    }
    if (!data) {
      return;
    }
    const answers = data._entities;
    if (!Array.isArray(answers) || answers.length !== entities.length) {
      const expected = `Expected ${entities.length} entities from ${node.serviceName}.`;
      execution.errors.push(new Error(expected));
      return;
    }
    entities.forEach((entity, index) => {
      if (isEntity(answers[index])) {
        mergeInto(entity, answers[index]);
      }
    });
  }

  return (execution) => {
    const entities: Entity[] = [];
    const representations: Entity[] = [];
    for (const entity of entitiesAt(execution.data, path)) {
      const representation = represent(entity);
      if (representation) {
        entities.push(entity);
        representations.push(representation);
      }
    }
    return entities.length > 0 ? complete(entities, representations, execution) : undefined;
  };
}

function requestOf(
  { operation: query, operationName, variableUsages = [] }: FetchNode,
  execution: Execution,
  variables: Record<string, unknown> = {},
): GraphRequest {
  for (const name of variableUsages) {
    if (execution.variables[name] !== undefined) {
      variables[name] = execution.variables[name];
    }
  }
  return { query, operationName, variables };
}

/** A subgraph knows an entity only as `_entities[index]`. */
function pathInAnswer(
  { path: given }: GraphQLFormattedError,
  { path, positions }: { path: ResponsePath; positions: ResponsePath[] },
): ResponsePath | undefined {
  const [, index, ...rest] = given ?? [];
  if (typeof index === "number") {
    return [...(positions[index] ?? []), ...rest];
  }
  return given && [...path, ...given];
}
