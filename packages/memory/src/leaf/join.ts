import {
  call,
  input,
  isSubset,
  MIRRORED,
  membersOf,
  type Operator,
  singleton,
  type VertexSet,
  withInputs,
} from "#hypergraph";
import type { JoinOrder, JoinStep, Restraint, Tally } from "#planner";
import {
  BLOCK_ROWS,
  type BlockExpression,
  blocksOf,
  encodingOf,
  isFloat,
  magnitudeOf,
  type Slice,
  type TupleBlock,
  type Vector,
  VectorCompiler,
} from "#values";
import { rowsPerMorsel, type Steps, stepless } from "../driver/steps.js";
import { PROBES_PER_MARKED_ROW } from "../driver/thresholds.js";
import { accumulatorOf, type Figure } from "../pipeline/accumulators.js";
import {
  idSlice,
  type MarkedLookup,
  type Pipeline,
  type PipelineOperator,
  type PipelineSource,
  type RangeTotal,
  type RowRange,
} from "../pipeline/pipeline.js";
import { segmentTreeOf } from "../pipeline/segment-tree.js";
import { blocksFrom } from "../pipeline/stages.js";
import { retyped, type SliceOf, type TupleSource } from "../pipeline/tuple-source.js";
import { type Wavelet, waveletOf, waveletSumsOf } from "../pipeline/wavelet.js";
import { orderedIndexOf, type ProbeIndex, probeIndexOf, rowsInOrderOf } from "../relations/probe-index.js";
import { type Attribute, type MemoryRelation, requireOneDomain } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import { sorted } from "../relations/sort.js";
import type { Bag, MeasureFactor, MemoryRestraint, Message } from "./bag.js";

/** What one input adds to the figures of a joined tuple. */
interface Figures {
  readonly count: readonly BlockExpression[];
  readonly measures: ReadonlyMap<number, readonly BlockExpression[]>;
}

/** The pipeline that joins a bag's inputs, and how to read its blocks. It is built one input at a time. */
export class BagJoin implements TupleSource {
  /** The source that first has each variable. */
  private readonly homes = new Map<number, { readonly source: number; readonly attribute: Attribute }>();
  private readonly figures: Figures[] = [];
  private readonly operators: PipelineOperator[] = [];
  private waiting: readonly MeasureFactor[];
  /** Each morsel has all the tuples of its values of this variable. */
  clusteredBy: number | undefined;

  constructor(
    private readonly memory: RunMemory,
    private readonly bag: Bag,
    private readonly tally: Tally | undefined,
    private source: PipelineSource,
    first: Message,
    private readonly estimate: Pick<JoinOrder<Restraint>, "tuples" | "output">,
  ) {
    this.waiting = bag.factors;
    this.enter(first, this.figuresOf(first, this.taken(first), 0));
  }

  /** Scans the first input of an order, and probes the others. A consumer may want the scan in the order of one of `clusters`. */
  static *of(
    memory: RunMemory,
    bag: Bag,
    tally: Tally | undefined,
    order: JoinOrder<MemoryRestraint>,
    clusters: VertexSet = 0n,
  ): Steps<BagJoin> {
    const [first, ...others] = order.steps;
    const scanned = bag.inputs[first!.input]!;
    const join = new BagJoin(memory, bag, tally, { kind: "scan", size: scanned.relation.size }, scanned, order);
    const owner = others.map((step) => join.ownerFor(step)).find((variable) => variable !== undefined);
    if (owner !== undefined && (clusters === 0n || isSubset(singleton(owner), clusters)))
      yield* join.cluster(singleton(owner), true);
    join.filter(first!.after);
    for (const step of others) yield* join.probe(bag.inputs[step.input]!, step);
    return join;
  }

  get pipeline(): Pipeline {
    return { source: this.source, operators: this.operators, tuples: this.estimate.tuples };
  }

  get output(): number {
    return this.estimate.output;
  }

  blocks(): Iterable<TupleBlock> {
    return blocksFrom(this.pipeline, this.memory.meter);
  }

  attributeOf(variable: number): Attribute {
    return this.homes.get(variable)!.attribute;
  }

  sourceOf(variable: number): number {
    return this.homes.get(variable)!.source;
  }

  readonly sliceOf: SliceOf = (variable, type) =>
    retyped({ ...this.attributeOf(variable).values, source: this.sourceOf(variable) }, type);

  idOf(variable: number): Slice {
    return idSlice(this.attributeOf(variable), this.sourceOf(variable));
  }

  /** The factors whose product is the number of ways in which a tuple arises. */
  get count(): BlockExpression[] {
    return this.figures.flatMap(({ count }) => count);
  }

  /** The measures that differ from the count, or from having no value. */
  get measured(): number[] {
    return [...new Set(this.figures.flatMap(({ measures }) => [...measures.keys()]))];
  }

  figureOf(position: number): Figure {
    const { kind } = this.tally!.measures[position]!;
    return {
      kind,
      operands: this.figures.flatMap(({ count, measures }) => measures.get(position) ?? (kind === "sum" ? count : [])),
    };
  }

  /** Reads the scanned input in the order of one of these keys, if their groups may be many more than its rows. */
  *cluster(keys: VertexSet, isNeeded = false): Steps {
    const variable = membersOf(keys).find((each) => this.sourceOf(each) === 0);
    if (
      variable === undefined ||
      this.source.kind !== "scan" ||
      this.source.order ||
      (!isNeeded && this.output <= Math.max(2 * this.source.size, rowsPerMorsel()))
    )
      return;
    const { ids } = this.attributeOf(variable);
    const [clusters, order] = yield* sorted(this.memory, [ids], ids.length, [this.memory.positions(ids.length)]);
    this.source = { kind: "scan", size: ids.length, order, clusters };
    this.clusteredBy = variable;
  }

  push(operator: PipelineOperator): void {
    this.operators.push(operator);
  }

  filter(restraints: readonly MemoryRestraint[]): void {
    const conditions = restraints.flatMap((restraint) => this.conditionOf(restraint) ?? []);
    if (conditions.length > 0) this.push({ kind: "filter", conditions });
    for (const restraint of restraints) {
      if (restraint.kind !== "test" || !restraint.absent) continue;
      const { absent } = restraint;
      this.push({ kind: "absent", key: this.keyOf(absent, absent.order), table: absent.groupedBy(absent.order).table });
    }
  }

  /** With `rowOrder`, each key's partners come in that order. */
  *probe(input: Message, step: Omit<JoinStep<MemoryRestraint>, "input">, rowOrder?: Int32Array): Steps {
    const { relation } = input;
    const source = this.figures.length;
    const [key, factors] = [this.keyOf(relation, step.key), this.taken(input)];
    const marks = yield* this.marksFor(relation, step);
    if (marks) {
      this.enter(input, this.figuresOf(input, factors, source));
      this.push({ kind: "marks", source, ...marks });
      this.filter([...step.within, ...(step.across?.comparisons ?? []), ...step.after]);
      return;
    }
    const { index, sortedBy } = yield* this.indexFor(relation, step, rowOrder);
    const inIndexOrder = (variable: number) =>
      this.memory.gather(
        [relation.attributeOf(variable).ids],
        (index as ProbeIndex & { kind: "grouped" }).members.rows,
      )[0]!;
    const crossed = sortedBy === undefined ? undefined : step.across;
    const wavelet =
      crossed &&
      waveletOf(this.memory, inIndexOrder(crossed.variable), relation.attributeOf(crossed.variable).column.bound());
    const folded =
      step.folds && index.kind !== "unique" ? this.folded(input, factors, index, source, wavelet) : undefined;
    this.enter(input, folded?.figures ?? this.figuresOf(input, factors, source));
    const within = sortedBy === undefined ? [] : step.within.filter(({ kind }) => folded || kind !== "inequality");
    const range =
      sortedBy === undefined ? undefined : { ...this.boundsOf(within, sortedBy), ids: inIndexOrder(sortedBy) };
    const across = folded && crossed && wavelet && { ...this.boundsOf(crossed.comparisons, crossed.variable), wavelet };
    this.push({
      kind: "probe",
      source,
      key,
      index,
      range,
      totals: folded?.totals,
      across,
      isBestFirst: rowOrder !== undefined,
    });
    this.filter([
      ...step.within.filter((restraint) => !within.includes(restraint)),
      ...((!across && step.across?.comparisons) || []),
      ...step.after,
    ]);
  }

  /** The variable of the scanned input that a key of two has, if it stays the same over many probes. */
  private ownerFor({ key, probes = 0 }: Pick<JoinStep<Restraint>, "key" | "probes">): number | undefined {
    const [owner, other] = key.filter((variable) => this.homes.get(variable)?.source === 0);
    const isRepeated = this.source.kind === "scan" && probes > PROBES_PER_MARKED_ROW * this.source.size;
    return key.length === 2 && other === undefined && isRepeated ? owner : undefined;
  }

  /** Undefined unless the scan is in the owner's order, and no pair repeats. */
  private *marksFor(
    relation: MemoryRelation,
    step: Pick<JoinStep<Restraint>, "key" | "probes">,
  ): Steps<Omit<MarkedLookup, "kind" | "source"> | undefined> {
    const owner = this.ownerFor(step);
    if (owner === undefined || owner !== this.clusteredBy) return undefined;
    const pair = [owner, step.key.find((variable) => variable !== owner)!];
    const { rows } = relation;
    if (rows.attributes.length > 2 && (yield* rows.grouped(relation.positionsOf(step.key))).count < rows.size)
      return undefined;
    const index = yield* probeIndexOf(rows, relation.positionsOf([owner]));
    const bound = Math.max(...[relation, this].map((holder) => holder.attributeOf(pair[1]!).column.bound()));
    return index.kind === "unique"
      ? undefined
      : { pair: this.keyOf(relation, pair), index, ids: relation.attributeOf(pair[1]!).ids, bound };
  }

  /** A key that has one partner at most needs no order among them. */
  private *indexFor(
    { rows, order }: MemoryRelation,
    { key, sortedBy }: Pick<JoinStep<Restraint>, "key" | "sortedBy">,
    rowOrder?: Int32Array,
  ): Steps<{ index: ProbeIndex; sortedBy?: number }> {
    const positions = key.map((variable) => order.indexOf(variable));
    const isPlain = (sortedBy === undefined && !rowOrder) || (yield* rows.grouped(positions)).count === rows.size;
    if (isPlain) return { index: yield* probeIndexOf(rows, positions) };
    if (rowOrder) return { index: yield* orderedIndexOf(rows, positions, stepless(rowOrder)) };
    const position = order.indexOf(sortedBy!);
    return {
      index: yield* orderedIndexOf(
        rows,
        positions,
        rowsInOrderOf(this.memory, rows.attributes[position]!.ids),
        `${position}`,
      ),
      sortedBy,
    };
  }

  private enter({ relation }: Message, figures: Figures): void {
    for (const variable of relation.order) {
      if (!this.homes.has(variable))
        this.homes.set(variable, { source: this.figures.length, attribute: relation.attributeOf(variable) });
    }
    this.figures.push(figures);
  }

  private keyOf(relation: MemoryRelation, variables: readonly number[]): Slice[] {
    for (const variable of variables) requireOneDomain(this.attributeOf(variable), relation.attributeOf(variable));
    return variables.map((variable) => this.idOf(variable));
  }

  private conditionOf(restraint: MemoryRestraint): BlockExpression | undefined {
    if (restraint.kind === "test") return restraint.absent ? undefined : restraint.expressionOver(this.sliceOf);
    const { left, operator, right } = restraint.condition;
    return call(operator, input(this.idOf(left)), input(this.idOf(right)));
  }

  private boundsOf(restraints: readonly MemoryRestraint[], variable: number): Omit<RowRange, "ids"> {
    const comparisons = restraints.flatMap((restraint) => {
      if (restraint.kind === "test") return [];
      const { left, operator, right } = restraint.condition;
      const other = this.idOf(left === variable ? right : left);
      const operators: Operator[] =
        operator === "=" ? [">=", "<="] : [left === variable ? operator : MIRRORED[operator]];
      return operators.map((each) => ({ operator: each, other }));
    });
    const tests = restraints
      .filter(({ kind }) => kind === "test")
      .map((test) => ({ condition: this.conditionOf(test)!, rises: test.rises!.get(variable)! }));
    return { comparisons, tests };
  }

  /** Each factor goes to the first input that has all its variables. */
  private taken({ relation }: Message): MeasureFactor[] {
    const factors = this.waiting.filter(({ variables }) => isSubset(variables, relation.variables));
    this.waiting = this.waiting.filter((factor) => !factors.includes(factor));
    return factors;
  }

  private figuresOf(message: Message, factors: readonly MeasureFactor[], source: number): Figures {
    const { relation } = message;
    const count = message.count && this.bag.counts ? [input({ vector: message.count, source })] : [];
    const measures = new Map(
      [...(message.measures ?? [])].map(([position, vector]): [number, BlockExpression[]] => [
        position,
        [input({ vector, source })],
      ]),
    );
    for (const { position, expression } of factors) {
      const { types, measures: wanted } = this.tally!;
      const factor = withInputs(expression, (variable) =>
        retyped({ ...relation.attributeOf(variable).values, source }, types[variable]),
      );
      measures.set(position, [...(measures.get(position) ?? (wanted[position]!.kind === "sum" ? count : [])), factor]);
    }
    return { count, measures };
  }

  /** An input's figures as totals over ranges of its index. Undefined if doubles cannot hold one of them. */
  private folded(
    message: Message,
    factors: readonly MeasureFactor[],
    index: ProbeIndex,
    source: number,
    wavelet?: Wavelet,
  ) {
    const { memory } = this;
    const { size } = message.relation;
    const own = this.figuresOf(message, factors, 0);
    const totals: RangeTotal[] = [];
    const totalOf = (figure: Figure): BlockExpression[] | undefined => {
      const output = new Float64Array(BLOCK_ROWS);
      const values = figure.operands.length > 0 ? byRow(memory, figure, size) : undefined;
      const most = figure.kind === "sum" ? size * (values ? magnitudeOf(values) : 1) : 0;
      if (values && (values.entries || (!isFloat(values) && most > Number.MAX_SAFE_INTEGER))) return undefined;
      if (wavelet && values && (figure.kind !== "sum" || isFloat(values))) return undefined;
      const rows = () => (index.kind === "grouped" ? index.members.rows : memory.positions(size));
      const data = values?.data as Float64Array | undefined;
      if (wavelet) totals.push({ output, sums: data && waveletSumsOf(memory, wavelet, data, rows()) });
      else totals.push({ output, tree: data && segmentTreeOf(memory, figure.kind, data, rows()) });
      const encoding = values
        ? encodingOf(values)
        : { type: "number" as const, scale: 0, least: 0, greatest: 0, hasNull: false };
      return [
        input({
          source,
          vector: { ...encoding, ...(most > 0 && { least: -most, greatest: most }), data: output, base: 0 },
        }),
      ];
    };
    const count = this.bag.counts ? totalOf({ kind: "sum", operands: own.count }) : [];
    const measures = [...own.measures].map(
      ([position, operands]) => [position, totalOf({ kind: this.tally!.measures[position]!.kind, operands })] as const,
    );
    if (!count || measures.some(([, total]) => !total)) return undefined;
    return { totals, figures: { count, measures: new Map(measures.map(([position, total]) => [position, total!])) } };
  }
}

/** A figure's value on each row of one relation. */
function byRow(memory: RunMemory, figure: Figure, size: number): Vector {
  const accumulator = accumulatorOf(figure, new VectorCompiler(size));
  for (const block of blocksOf(size)) accumulator.add(block, block.rowsOf(), size);
  memory.meter.spend(size);
  return accumulator.take(size);
}
