// What a leaf joins: relations and messages, the restraints across them, and the factors of its measures.

import { constant, type Expression, inputsOf, setOf, type VertexSet, withInputs } from "#hypergraph";
import {
  type Check,
  type Checked,
  type Condition,
  type Goal,
  implications,
  type Restraint,
  type Sloped,
  slopesOf,
} from "#planner";
import { type BlockExpression, decoded, isFloat, magnitudeOf, type Vector } from "#values";
import type { SliceOf } from "../pipeline/tuple-source.js";
import { type Attribute, attributeIn, type MemoryRelation, requireOneDomain } from "../relations/rows.js";
import { comparedAs } from "../scan/filter.js";

/** A relation, or what an earlier step passes on. Each vector has a value for each tuple. */
export interface Message {
  readonly relation: MemoryRelation;
  /** In how many ways each tuple arises, if not once. */
  readonly count?: Vector;
  /** By their positions in the tally. A sum that is missing here is the count. */
  readonly measures?: ReadonlyMap<number, Vector>;
}

export type MemoryRestraint = Restraint &
  Checked &
  (
    | { readonly kind: "comparison" | "inequality"; readonly condition: Condition }
    | {
        readonly kind: "test";
        readonly expressionOver: (sliceOf: SliceOf) => BlockExpression;
        readonly absent?: undefined;
      }
    | { readonly kind: "test"; readonly absent: MemoryRelation }
  );

/** One factor of the measure at a position. */
export interface MeasureFactor {
  readonly position: number;
  readonly variables: VertexSet;
  readonly expression: Expression<number>;
}

/** Some inputs to join in one go. */
export interface Bag {
  readonly inputs: readonly Message[];
  readonly restraints: readonly MemoryRestraint[];
  readonly factors: readonly MeasureFactor[];
  /** If not, only whether a tuple extends is asked, and not in how many ways. */
  readonly counts: boolean;
}

/** The goal's conditions and checks. Comparisons are made on ids wherever those are in the right order. */
export function restraintsOf(
  relations: readonly MemoryRelation[],
  { conditions, checks = [] }: Pick<Goal<MemoryRelation>, "conditions" | "checks">,
): MemoryRestraint[] {
  const attributeOf = (variable: number) => attributeIn(relations, variable);
  const compared = conditions.map((condition): MemoryRestraint => {
    const { left, operator, right, type } = condition;
    const variables = setOf([left, right]);
    requireOneDomain(attributeOf(left), attributeOf(right));
    if (operator === "!=") return { kind: "inequality", variables, ranged: 0n, condition };
    if (operator === "=" || attributeOf(left).column.domain.order === (type === "text" ? "text" : "value"))
      return { kind: "comparison", variables, ranged: variables, condition };
    const ownValues = (sliceOf: SliceOf, variable: number) =>
      sliceOf(variable, attributeOf(variable).column.vector.type);
    return {
      kind: "test",
      variables,
      ranged: 0n,
      expressionOver: (sliceOf) => comparedAs(type, operator, [ownValues(sliceOf, left), ownValues(sliceOf, right)]),
    };
  });
  const checked = checks.flatMap((check): MemoryRestraint[] =>
    check.kind === "absent"
      ? [{ kind: "test", variables: check.variables, ranged: 0n, absent: check.relation }]
      : testsOf(check, conditions, attributeOf),
  );
  return [...compared, ...checked];
}

function testsOf(
  { expression, types }: Check & { kind: "holds" },
  conditions: readonly Condition[],
  attributeOf: (variable: number) => Attribute,
) {
  const vectorOf = (variable: number) => attributeOf(variable).column.vector;
  const isOrdered = (variable: number) => {
    const vector = vectorOf(variable);
    const isBounded = !vector.entries && Number.isFinite(magnitudeOf(vector));
    return (
      isBounded &&
      types[variable] !== undefined &&
      types[variable] !== "boolean" &&
      attributeOf(variable).column.domain.order === "value"
    );
  };
  const restraintOf = ({ test, rises }: Sloped, impliedBy?: Restraint): MemoryRestraint => ({
    kind: "test",
    variables: setOf(inputsOf(test)),
    ranged: setOf(rises.keys()),
    rises,
    impliedBy,
    expressionOver: (sliceOf) => withInputs(test, (variable) => sliceOf(variable, types[variable])),
  });
  const extreme = (variable: number, isGreatest: boolean): Expression<number> => {
    const vector = vectorOf(variable);
    const value = constant(decoded(vector, isGreatest ? vector.greatest : vector.least));
    const type = isFloat(vector) ? "double precision" : vector.type === "number" ? undefined : types[variable];
    return type ? { kind: "cast", type, operands: [value] } : value;
  };
  // A variable stands in for another only if arithmetic rounds both alike.
  const chains = conditions.filter(
    ({ left, right }) =>
      isOrdered(left) &&
      isOrdered(right) &&
      types[left] === types[right] &&
      isFloat(vectorOf(left)) === isFloat(vectorOf(right)),
  );
  return slopesOf(expression, isOrdered).flatMap((sloped) => {
    const whole = restraintOf(sloped);
    const implied = implications(sloped, chains, extreme).flatMap((test) => slopesOf(test, isOrdered));
    return [whole, ...implied.map((weaker) => restraintOf(weaker, whole))];
  });
}
