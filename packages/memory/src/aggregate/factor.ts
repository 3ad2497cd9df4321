import { type Expression, InputError, inputsOf, type Value, type ValueType } from "#hypergraph";
import type { VariableTypes } from "#planner";
import { compile } from "#values";
import type { MemoryRelation } from "../relations/rows.js";

/** An expression's values on the rows of one relation. It is evaluated once for each distinct input. */
export interface Factor {
  /** Of the relation, among a leaf's. */
  readonly position: number;
  readonly type?: ValueType;
  readonly values: readonly Value[];
  /** For each row, the place of its value in `values`. */
  readonly places: Int32Array;
  /** Why some values could not be computed. They are null, and a fault only if their row is in an answer. */
  readonly faults: ReadonlyMap<number, InputError>;
}

export async function factorOf(
  expression: Expression<number>,
  types: VariableTypes,
  relation: MemoryRelation,
  position: number,
): Promise<Factor> {
  const { values: dictionary, meter } = relation.rows.memory;
  const variables = inputsOf(expression);
  const inputs = relation.groupedBy(variables);
  const keys = inputs.keys();
  const { type, exactly } = compile(expression, (variable) => {
    const ids = keys[variables.indexOf(variable)]!;
    return { type: types[variable], read: (place: number) => dictionary[ids[place]!]! };
  });
  const [values, faults] = [new Array<Value>(inputs.count).fill(null), new Map<number, InputError>()];
  for (let place = 0; place < values.length; place++) {
    try {
      values[place] = exactly(place);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.set(place, error);
    }
    meter.spend(1);
    if (meter.isPauseDue()) await meter.deadline.pause();
  }
  return { position, type, values, places: inputs.findAll(inputs.columns, relation.size), faults };
}
