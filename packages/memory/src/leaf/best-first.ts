// ORDER BY with LIMIT, by branch and bound. One max-plus pass over a spanning tree of the pipeline gives each row the best
// score of any answer through it. Rows are then tried best first, and a tuple is dropped once its best cannot beat the
// leaders. Without cycles and conditions that bound is exact, so little more than the wanted answers is ever made.

import { call, constant, input, inputsOf, isSubset, membersOf, setOf, sizeOf, withInputs } from "#hypergraph";
import type { Best, JoinOrder, VariableTypes } from "#planner";
import {
  BINARY,
  type BlockExpression,
  blocksOf,
  isFloat,
  magnitudeOf,
  orderOf,
  ranksOf,
  type Vector,
  VectorBuilder,
  VectorCompiler,
  vectorOfNumbers,
} from "#values";
import type { Steps } from "../driver/steps.js";
import { Leaders } from "../pipeline/leaders.js";
import type { Pruning } from "../pipeline/pipeline.js";
import { retyped } from "../pipeline/tuple-source.js";
import { ABSENT } from "../relations/hash-table.js";
import { rowsInOrder } from "../relations/row-order.js";
import type { MemoryRelation } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import type { Bag, MemoryRestraint } from "./bag.js";
import { BagJoin } from "./join.js";

/** A higher score comes earlier. For each key, one number for each row of an input. */
type Scores = Float64Array[];

/** The scores of one key, on the inputs in the pipeline's order. */
interface KeyScores {
  readonly ofStep: readonly Float64Array[];
  /** How far the rounding of floats can move a sum. */
  readonly margin?: number;
  /** Scores below this stand for null. */
  readonly floor?: number;
}

/** A join that has the best answers, and few others. Undefined if the first key cannot be scored. */
export function* bestFirst(
  memory: RunMemory,
  bag: Bag,
  order: JoinOrder<MemoryRestraint>,
  best: Best,
): Steps<BagJoin | undefined> {
  const relations = order.steps.map(({ input }) => bag.inputs[input]!.relation);
  const keys: KeyScores[] = [];
  for (const key of best.keys) {
    const scores =
      keys.at(-1)?.margin === undefined && keys.at(-1)?.floor === undefined
        ? scoresOf(memory, relations, key, best.types)
        : undefined;
    if (!scores) break;
    keys.push(scores);
    yield;
  }
  const last = keys.at(-1);
  if (!last) return undefined;
  const own = relations.map((_, step): Scores => keys.map(({ ofStep }) => ofStep[step]!));

  // For each row: the best that it can reach with the steps below it, and the best of each step that hangs on it.
  const reach = own.map((scores): Scores => scores.map((column) => column.slice()));
  const parents = relations.map((_, step) => parentOf(relations, step));
  const offers: Scores[] = [];
  const rowOrders: Int32Array[] = [];
  for (let step = relations.length - 1; step >= 0; step--) {
    rowOrders[step] = yield* bestRowsFirst(memory, reach[step]!);
    if (step === 0) break;
    offers[step] = bestPartners(relations[parents[step]!]!, relations[step]!, reach[step]!, rowOrders[step]!);
    for (const [key, column] of reach[parents[step]!]!.entries())
      BINARY.add(column, column, offers[step]![key]!, column.length);
  }

  const isStrict = best.hasAllKeys && keys.length === best.keys.length && last.margin === undefined;
  const leaders = new Leaders(
    best.count,
    isStrict ? undefined : (last.margin ?? 0),
    last.floor ?? Number.NEGATIVE_INFINITY,
  );
  const slice = (data: Float64Array, source: number) => input({ source, vector: { ...UNBOUNDED, data, base: 0 } });
  const pruning = (done: number): Pruning => ({
    kind: "prune",
    leaders,
    isLast: done === relations.length - 1,
    scores: keys.map((_, key) =>
      relations
        .flatMap((_, step) =>
          step <= done
            ? slice(own[step]![key]!, step)
            : parents[step]! <= done
              ? slice(offers[step]![key]!, parents[step]!)
              : [],
        )
        .reduce<BlockExpression>((sum, term) => call("+", sum, term), constant(0)),
    ),
  });

  const [first, ...others] = order.steps;
  const join = new BagJoin(
    memory,
    bag,
    undefined,
    { kind: "scan", size: rowOrders[0]!.length, order: rowOrders[0], isBestFirst: true },
    bag.inputs[first!.input]!,
    order,
  );
  join.filter(first!.after);
  join.push(pruning(0));
  for (const [at, step] of others.entries()) {
    yield* join.probe(
      bag.inputs[step.input]!,
      step,
      step.key.length < relations[at + 1]!.order.length ? rowOrders[at + 1] : undefined,
    );
    join.push(pruning(at + 1));
  }
  return join;
}

/** Scores are never null, and the only infinite one is that of a row without an answer. So their sums need no check. */
const UNBOUNDED = {
  type: "number",
  least: -Number.MAX_SAFE_INTEGER,
  greatest: Number.MAX_SAFE_INTEGER,
  hasNull: false,
} as const;

/** The earlier step with which one shares most. */
function parentOf(relations: readonly MemoryRelation[], step: number): number {
  const shared = relations.slice(0, step).map(({ variables }) => sizeOf(variables & relations[step]!.variables));
  return shared.lastIndexOf(Math.max(...shared));
}

function scoresOf(
  memory: RunMemory,
  relations: readonly MemoryRelation[],
  { terms, descending, nulls }: Best["keys"][number],
  types: VariableTypes,
): KeyScores | undefined {
  const parts = terms.map((term) => {
    const step = relations.findIndex(({ variables }) => isSubset(setOf(inputsOf(term)), variables));
    const relation = relations[step]!;
    const node = new VectorCompiler(relation.size).compile(
      withInputs(term, (variable) => retyped({ ...relation.attributeOf(variable).values, source: 0 }, types[variable])),
    );
    const builder = new VectorBuilder(node);
    for (const block of blocksOf(relation.size)) builder.append(node.evaluate(block), block.count);
    memory.meter.spend(relation.size);
    return { step, vector: builder.toVector() };
  });
  const ofStep = relations.map(({ size }) => memory.reals(size));
  const sign = descending ? 1 : -1;
  const [only, second] = parts;
  if (only && !second) {
    const { vector } = only;
    const isOrdered = !vector.entries && magnitudeOf(vector) < Number.MAX_VALUE / 4;
    const numbers = isOrdered
      ? vector.data
      : Float64Array.from(ranksOf(vector, orderOf(vector.type)).ranks, (rank) => rank || Number.NaN);
    const ofNull = (nulls === "first" ? 2 : -2) * (1 + (isOrdered ? magnitudeOf(vector) : numbers.length));
    for (let row = 0; row < numbers.length; row++)
      ofStep[only.step]![row] = Number.isNaN(numbers[row]!) ? ofNull : sign * numbers[row]!;
    return { ofStep };
  }

  const vectors = parts.map(({ vector }) => vector);
  const [hasFloats, hasNull] = [vectors.some(isFloat), vectors.some((vector) => vector.hasNull)];
  const scale = hasFloats ? 0 : Math.max(...vectors.map((vector) => vector.scale ?? 0));
  const factorOf = (vector: Vector) => 10 ** (scale - (vector.scale ?? 0));
  const most = vectors.reduce((sum, vector) => sum + magnitudeOf(vector) * factorOf(vector), 1);
  // One null takes a sum below all that have none.
  const ofNull = -4 * most;
  const fits = vectors.length * -ofNull < (hasFloats ? Number.MAX_VALUE : Number.MAX_SAFE_INTEGER);
  if (vectors.some(({ entries }) => entries) || !fits || (hasNull && nulls === "first")) return undefined;
  for (const { step, vector } of parts) {
    const [scores, factor] = [ofStep[step]!, sign * factorOf(vector)];
    for (let row = 0; row < scores.length; row++)
      scores[row]! += Number.isNaN(vector.data[row]!) ? ofNull : factor * vector.data[row]!;
  }
  return { ofStep, margin: hasFloats ? most * 2 ** -40 : undefined, floor: hasNull ? -2 * most : undefined };
}

/** The rows that can reach any answer, best first. */
function* bestRowsFirst(memory: RunMemory, scores: Scores): Steps<Int32Array> {
  const columns = scores.map((column) => vectorOfNumbers({ type: "number" }, column));
  const rows = yield* rowsInOrder(
    memory,
    columns,
    columns.map(() => ({ descending: true })),
  );
  return rows.subarray(0, rows.findLastIndex((row) => scores[0]![row] !== Number.NEGATIVE_INFINITY) + 1);
}

/** For each row of a parent, the scores of its best partner. */
function bestPartners(parent: MemoryRelation, child: MemoryRelation, reach: Scores, bestFirst: Int32Array): Scores {
  const { memory } = parent.rows;
  const key = membersOf(parent.variables & child.variables);
  const groups = child.groupedBy(key);
  const [groupOf, wanted] = [
    groups.findAll(groups.columns, child.size),
    groups.findAll(parent.columnsOf(key), parent.size),
  ];
  const bestOf = new Int32Array(groups.count).fill(ABSENT);
  for (let at = bestFirst.length - 1; at >= 0; at--) bestOf[groupOf[bestFirst[at]!]!] = bestFirst[at]!;
  return reach.map((scores) => {
    const offered = memory.reals(parent.size);
    for (let row = 0; row < offered.length; row++) {
      const partner = wanted[row] === ABSENT ? ABSENT : bestOf[wanted[row]!]!;
      offered[row] = partner === ABSENT ? Number.NEGATIVE_INFINITY : scores[partner]!;
    }
    return offered;
  });
}
