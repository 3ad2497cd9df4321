// The end of a SELECT, in two stages. Each leaf reduces its own tuples: to groups with partial figures, or to its best
// rows. The leaves' frames are then merged, and HAVING, the select list, DISTINCT, ORDER BY and LIMIT follow.
import {
  type Aggregate,
  call,
  constant,
  type Expression,
  input,
  inputsOf,
  keyOfData,
  partsOf,
  rewritten,
  setOf,
  type VertexSet,
} from "#hypergraph";
import type { Slot, Summary } from "#planner";
import { type BlockExpression, type Slice, selectorsOf, VectorCompiler, vectorOfEntries } from "#values";
import { type Steps, stepless } from "../driver/steps.js";
import type { Figure } from "../pipeline/accumulators.js";
import {
  Aggregation,
  type AggregationPlan,
  aggregated,
  type BlockSink,
  type Frame,
  feed,
  inputsOfFrame,
  merged,
  stacked,
} from "../pipeline/aggregation.js";
import type { TupleSource } from "../pipeline/tuple-source.js";
import type { RunMemory } from "../relations/run-memory.js";
import { OutputSink, rowsBetween } from "./output.js";

type SummaryTerm = Expression<Slot>;

/** What one leaf has made of its tuples. */
export interface Reduced {
  readonly frames: readonly Frame[];
  /** They hold rows of the result, and not groups. */
  readonly isConcluded: boolean;
  readonly groups: number;
}

/** Where a summary finds its inputs. */
export interface SummaryInputs extends Pick<TupleSource, "sliceOf" | "output"> {
  figureOf?(position: number): Figure;
}

export class Summarizer {
  readonly isGrouped: boolean;
  /** The select list, and then the sort keys. */
  private readonly outputs: readonly SummaryTerm[];
  private readonly keys: readonly SummaryTerm[];
  /** Sums and extremes, of which any parts can be merged. */
  private readonly plain: readonly Aggregate<Slot>[];
  private readonly distinct: readonly Aggregate<Slot>[];
  /** The operands of those, which the first stage keeps as further keys. */
  private readonly distinguished: readonly SummaryTerm[];
  private readonly having: SummaryTerm | undefined;
  private readonly keep: number;

  constructor(
    private readonly memory: RunMemory,
    private readonly summary: Summary,
  ) {
    const { columns, orderBy = [], groupBy = [], having, offset = 0, limit = Number.POSITIVE_INFINITY } = summary;
    const given = [...columns, ...orderBy.map(({ expression }) => expression)];
    this.keys = withoutRepeated(groupBy);
    this.isGrouped =
      groupBy.length > 0 || having !== undefined || given.flatMap(partsOf).some(({ kind }) => kind === "aggregate");
    const isKey = keyTest(this.keys);
    const normalized = (term: SummaryTerm) =>
      this.isGrouped ? rewritten(term, (part) => (isKey(part) ? part : asFigure(part))) : term;
    this.outputs = given.map(normalized);
    this.having = having && normalized(having);
    const aggregates = withoutRepeated(
      [...this.outputs, ...(this.having ? [this.having] : [])]
        .flatMap(partsOf)
        .filter((part) => part.kind === "aggregate"),
    );
    this.plain = aggregates.filter(({ distinct }) => !distinct);
    const distinct = aggregates.filter((aggregate) => aggregate.distinct);
    this.distinguished = withoutRepeated(distinct.flatMap(({ operands }) => operands));
    this.distinct = this.distinguished.flatMap((operand) =>
      distinct.filter(({ operands }) => keyTest(operands)(operand)),
    );
    this.keep = offset + limit;
  }

  /** Whether its rows can be made one block at a time, as they are read. */
  get streams(): boolean {
    return !this.isGrouped && !this.summary.distinct && !this.summary.orderBy?.length;
  }

  /** The variables that are keys as they stand. */
  get keyVariables(): VertexSet {
    return setOf(this.keys.flatMap((key) => (key.kind === "input" && typeof key.input === "number" ? key.input : [])));
  }

  columnsOver(inputs: SummaryInputs): BlockExpression[] {
    return this.outputs.map((term) => this.over(term, inputs));
  }

  /** The first stage of a grouped summary. */
  aggregationOver(inputs: SummaryInputs, clusteredBy?: number): AggregationPlan {
    const clustered = this.keys.findIndex((key) => key.kind === "input" && key.input === clusteredBy);
    const figures = this.plain.map(({ name, operands: [operand] }) => {
      const kind = name as Figure["kind"];
      return { kind, operands: this.operandsOf(operand!, kind, inputs) };
    });
    return {
      keys: [...this.keys, ...this.distinguished].map((key) => this.over(key, inputs)),
      figures,
      tuples: inputs.output,
      clustered: clustered < 0 ? undefined : clustered,
    };
  }

  /** The first stage of any summary, as a sink. It may stop once it has found `enough`. */
  sinkOver(inputs: SummaryInputs): { sink: BlockSink; enough: number; finish(): Steps<Frame> } {
    const { memory, summary, keep } = this;
    const enough = this.isGrouped || summary.orderBy?.length ? Number.POSITIVE_INFINITY : keep;
    if (!this.isGrouped && !summary.distinct) {
      const sink = new OutputSink(memory, this.columnsOver(inputs), summary.orderBy ?? [], keep, inputs.output);
      return { sink, enough, finish: () => sink.finish() };
    }
    const sink = new Aggregation(
      memory,
      this.isGrouped
        ? this.aggregationOver(inputs)
        : { keys: this.columnsOver(inputs), figures: [], tuples: inputs.output },
    );
    return { sink, enough, finish: () => stepless(sink.finish()) };
  }

  /** The result, from all that the leaves have reduced. */
  *result(reduced: readonly Reduced[]): Steps<Frame> {
    const { summary, isGrouped } = this;
    const given = reduced.flatMap(({ frames }) => frames);
    const width = isGrouped ? this.keys.length + this.distinguished.length + this.plain.length : this.outputs.length;
    const frames =
      given.length > 0
        ? given
        : [{ size: 0, columns: Array.from({ length: width }, () => vectorOfEntries(undefined, [])) }];
    const parts = isGrouped && !reduced[0]?.isConcluded ? [yield* this.concluded(frames)] : frames;
    const isArranged = parts.length === 1 && (isGrouped || !summary.distinct);
    const whole = isArranged
      ? parts[0]!
      : yield* this.arranged(stacked(parts), inputsOfFrame, undefined, parts.length > 1);
    const { size, columns } = rowsBetween(whole, summary.offset ?? 0, this.keep);
    return { size, columns: columns.slice(0, summary.columns.length) };
  }

  /** The best rows that some groups give. The frames must hold all parts of each group. */
  *concluded(frames: readonly Frame[]): Steps<Frame> {
    const { memory, keys, plain, distinct, distinguished } = this;
    const kinds = plain.map(({ name }) => name as Figure["kind"]);
    const width = keys.length + distinguished.length;
    const isMerged = frames.length === 1 && (width > 0 || frames[0]!.size > 0);
    let groups = isMerged ? frames[0]! : yield* merged(memory, stacked(frames), width, kinds, true);
    if (distinct.length > 0) {
      // The planner leaves several operands together only where one table has them all.
      const partial = groups;
      const own = inputsOfFrame(partial);
      const figures = kinds.map((kind, at) => ({ kind, operands: [own[width + at]!] }));
      const parts: Frame[] = [];
      for (const [at, operand] of distinguished.entries()) {
        const kept = [...own.slice(0, keys.length), own[keys.length + at]!];
        const values =
          distinguished.length === 1 ? partial : yield* aggregated(memory, partial, { keys: kept, figures: [] });
        const once = inputsOfFrame(values);
        const totals = distinct
          .filter(({ operands }) => keyTest(operands)(operand))
          .map(({ name }) => totalOfDistinct(name, once[keys.length]!));
        parts.push(
          yield* aggregated(
            memory,
            values,
            { keys: once.slice(0, keys.length), figures: values === partial ? [...figures, ...totals] : totals },
            true,
          ),
        );
      }
      // Each of these numbers the groups by their first rows in `partial`, so their columns line up.
      groups = distinguished.length === 1 ? parts[0]! : yield* merged(memory, partial, keys.length, kinds, true);
      if (parts.length > 1)
        groups = {
          ...groups,
          columns: [...groups.columns, ...parts.flatMap(({ columns }) => columns.slice(keys.length))],
        };
    }
    const { columns } = groups;
    const positions = new Map([...keys, ...plain, ...distinct].map((term, at) => [keyOfData(term), at]));
    const ofGroup = (term: SummaryTerm) =>
      rewritten<Slot | Slice>(term, (part) => {
        const vector = columns[positions.get(keyOfData(part)) ?? -1];
        return vector && part.kind !== "constant" ? input({ vector, source: 0 }) : undefined;
      }) as BlockExpression;
    return yield* this.arranged(groups, () => this.outputs.map(ofGroup), this.having && ofGroup(this.having), true);
  }

  /** Some expressions over the rows of a frame that pass a test: without repeats if so asked, in order, and cut. */
  private *arranged(
    frame: Frame,
    outputsOf: (frame: Frame) => BlockExpression[],
    test: BlockExpression | undefined,
    mayRepeat: boolean,
  ): Steps<Frame> {
    const { memory, summary } = this;
    const outputs = outputsOf(frame);
    const selectors = test ? selectorsOf([test], new VectorCompiler(frame.size)) : [];
    if (summary.distinct && mayRepeat) {
      const distinct = new Aggregation(memory, { keys: outputs, figures: [], tuples: frame.size });
      yield* feed(distinct, frame, selectors);
      return yield* this.arranged(distinct.finish(), inputsOfFrame, undefined, false);
    }
    const sink = new OutputSink(memory, outputs, summary.orderBy ?? [], this.keep, frame.size);
    yield* feed(sink, frame, selectors);
    return yield* sink.finish();
  }

  /** A measure stands for its operands, so that their product or sum is exact however large it is. */
  private operandsOf(term: SummaryTerm, kind: Figure["kind"], inputs: SummaryInputs): readonly BlockExpression[] {
    if (term.kind === "input" && typeof term.input !== "number") return inputs.figureOf!(term.input.measure).operands;
    const isWeighed =
      kind === "sum" &&
      term.kind === "call" &&
      term.name === "*" &&
      inputsOf(term).some((slot) => typeof slot !== "number");
    return isWeighed
      ? term.operands.flatMap((operand) => this.operandsOf(operand, kind, inputs))
      : [this.over(term, inputs)];
  }

  private over(term: SummaryTerm, inputs: SummaryInputs): BlockExpression {
    return rewritten<Slot | Slice>(term, (part) => {
      if (part.kind !== "input") return undefined;
      const slot = part.input as Slot;
      if (typeof slot === "number") return input(inputs.sliceOf(slot, this.summary.types[slot]));
      return inputs.figureOf!(slot.measure).operands[0] ?? constant(1);
    }) as BlockExpression;
  }
}

function totalOfDistinct(name: Aggregate["name"], value: BlockExpression): Figure {
  if (name !== "count") return { kind: "sum", operands: [value] };
  const isNeverNull = value.kind === "input" && !value.input.vector.hasNull;
  return { kind: "sum", operands: isNeverNull ? [] : [call("case", call("is null", value), constant(0), constant(1))] };
}

/** A part of a group's row in terms of sums, extremes and counts of distinct values. */
function asFigure(part: SummaryTerm): SummaryTerm | undefined {
  // A variable that is no key has one value in each group, or the query leaves open which.
  if (part.kind === "input") return { kind: "aggregate", name: "min", operands: [part] };
  if (part.kind !== "aggregate") return undefined;
  if (!part.distinct || part.name === "count") return part;
  const [count, sum] = [{ ...part, name: "count" } as const, { ...part, name: "sum" } as const];
  return call(
    "case",
    call(">", count, constant(0)),
    part.name === "sum" ? sum : call("mean", sum, count),
    constant(null),
  );
}

function withoutRepeated<Term extends SummaryTerm>(terms: readonly Term[]): Term[] {
  return [...new Map(terms.map((term) => [keyOfData(term), term])).values()];
}

function keyTest(terms: readonly SummaryTerm[]): (term: SummaryTerm) => boolean {
  const known = new Set(terms.map(keyOfData));
  return (term) => known.size > 0 && known.has(keyOfData(term));
}
