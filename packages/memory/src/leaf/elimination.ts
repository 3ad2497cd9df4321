// Runs a plan of variable elimination, children first. A step that only counts runs as a generic join, into which its
// children's messages may stream. A step with tests or measures runs as a pipeline, whose source may be a generic join.

import { isSubset, membersOf, setOf, singleton, sizeOf, unionOf, type VertexSet } from "#hypergraph";
import {
  type GaveUp,
  gaveUp,
  type Input,
  type JoinOrder,
  type Step,
  streamingLoops,
  streamsAlong,
  unlessOutOfRoom,
} from "#planner";
import { BLOCK_ROWS, numericOf, type Vector, valueAt, vectorOfEntries, vectorOfNumbers, vectorOfValues } from "#values";
import { onAllThreads } from "../driver/steps.js";
import { type Limits, NO_LIMITS } from "../driver/task.js";
import { PATIENCE, PIPELINED_STEP_FACTOR, STEPS_PER_WIDE_TUPLE, STORING_OVERHEAD } from "../driver/thresholds.js";
import { type Inputs, nestOf } from "../generic-join/nest.js";
import { exactIntegers } from "../generic-join/remainders.js";
import { SATURATION, Semiring } from "../generic-join/semiring.js";
import { hasRepeats, type Swept, sweepOver } from "../generic-join/sweep.js";
import type { PipelineSource } from "../pipeline/pipeline.js";
import { InexactWeight } from "../pipeline/sources.js";
import { newPositions } from "../pipeline/stage.js";
import type { Columns } from "../relations/columns.js";
import { project } from "../relations/operators.js";
import { attributeIn, idBoundOf, MemoryRelation } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import type { Bag, MeasureFactor, MemoryRestraint, Message } from "./bag.js";
import { type Consumer, toMessage, toRelation } from "./consumers.js";
import { BagJoin } from "./join.js";
import { orderOfBag, scanOrder } from "./ordering.js";
import type { LeafQuery } from "./query.js";

type LeafStep = Step<MemoryRestraint>;
type LeafInput = Input<MemoryRestraint>;

export interface EliminationOptions {
  /** For each step. */
  readonly budget?: number;
  /** The last step may stop at this count. */
  readonly enough?: number;
  /** Note the anchors that have answers. */
  readonly wantsSurvivors?: boolean;
  /** Store the bags of free variables, in place of counting. */
  readonly list?: boolean;
  /** An elimination by the same steps, whose messages about bound variables still hold. */
  readonly earlier?: Elimination;
}

export class Elimination {
  /** With `list`: children first. Every tuple of a bag extends into those before it. */
  readonly bags: MemoryRelation[] = [];
  /** The anchors for which the last generic join found anything. No answer has another value there. */
  survivors?: MemoryRelation;
  private readonly memory: RunMemory;
  private readonly messages = new Map<LeafInput, Message>();
  private readonly parents = new Map<LeafInput, LeafStep>();
  private readonly factors = new Map<LeafStep, MeasureFactor[]>();
  /** The steps whose messages have measures. */
  private readonly measuring = new Set<LeafInput>();

  constructor(
    private readonly query: LeafQuery,
    inputs: readonly Message[],
    private readonly steps: readonly LeafStep[],
    private readonly options: EliminationOptions = {},
  ) {
    this.memory = query.memory;
    for (const [position, message] of inputs.entries()) {
      this.messages.set(position, message);
      if (message.measures?.size) this.measuring.add(position);
    }
    let waiting = query.factors;
    for (const step of steps) {
      for (const input of step.inputs) this.parents.set(input, step);
      const held = step.inputs.map((input) =>
        typeof input === "number" ? inputs[input]!.relation.variables : setOf(input.kept),
      );
      const isDue = ({ variables, position }: MeasureFactor) =>
        step === steps.at(-1) ||
        (variables !== 0n &&
          held.some((set) => isSubset(variables, set)) &&
          (!step.exists || query.tally!.measures[position]!.kind !== "sum"));
      const due = waiting.filter(isDue);
      waiting = waiting.filter((factor) => !due.includes(factor));
      this.factors.set(step, due);
      if (due.length > 0 || step.inputs.some((input) => this.measuring.has(input))) this.measuring.add(step);
    }
  }

  /** Gives the last step's tuples to a consumer. Undefined if some message is empty. */
  async run<Result>(root: Consumer<Result>): Promise<Result | GaveUp | undefined> {
    const last = this.steps.at(-1)!;
    for (const step of this.steps.filter((step) => step !== last && !this.streams(step))) {
      const message =
        (step.exists ? this.options.earlier?.messages.get(step) : undefined) ?? (await this.messageOf(step));
      if (gaveUp(message) || message?.relation.size === 0) return gaveUp(message) ? message : undefined;
      if (message) this.messages.set(step, message);
      await this.memory.meter.deadline.pause();
    }
    if (!this.isListed(last)) return this.consumed(last, root, this.options.enough);
    const message = await this.messageOf(last);
    return gaveUp(message) ? message : root.adopt?.(message!);
  }

  /** For bags that have no room: one nest over all free variables, which finds the answers as they are read. */
  unstoredAnswers(): Promise<BagJoin> {
    const steps = this.steps.filter(({ exists }) => !exists).toReversed();
    const isSource = (input: LeafInput) => typeof input === "number" || input.exists;
    const variables = [...new Set(steps.flatMap((step) => step.variables))];
    const whole = {
      ...steps[0]!,
      variables,
      inputs: steps.flatMap(({ inputs }) => inputs).filter(isSource),
      guards: [],
      conditions: steps.flatMap(({ conditions }) => conditions),
      checks: steps.flatMap(({ checks }) => checks),
    };
    return this.afterLoops(whole, { ...this.bagOf(whole), counts: false }, setOf(variables), false);
  }

  private isListed(step: LeafStep): boolean {
    return this.options.list === true && !step.exists;
  }

  /** Whether a generic join can do all of it. */
  private onlyCounts(step: LeafStep): boolean {
    return step.checks.length === 0 && !this.measuring.has(step);
  }

  private streams(child: LeafStep): boolean {
    const parent = this.parents.get(child);
    if (!parent || parent.scanned !== undefined || this.isListed(child) || !this.onlyCounts(child)) return false;
    // A message about the anchor alone is small, and is worth keeping unless the loops may stop early.
    const mayStopEarly = (this.options.enough ?? Number.POSITIVE_INFINITY) < Number.MAX_SAFE_INTEGER;
    return streamsAlong(child, parent.variables) && (child.kept.length > 1 || mayStopEarly);
  }

  /** Undefined if the message is too large to store. Its parent's loops then make it again for each binding. */
  private async messageOf(step: LeafStep): Promise<Message | GaveUp | undefined> {
    const { memory } = this;
    if (this.isListed(step)) {
      const bag = await this.consumed(step, toRelation(memory, step.variables));
      if (gaveUp(bag)) return bag;
      this.bags.push(bag.relation);
      return { relation: project(bag.relation, step.kept) };
    }
    const parent = this.parents.get(step)!;
    const mayStream =
      this.onlyCounts(step) &&
      step.scanned === undefined &&
      parent.inputs.every((input) => this.variablesOf(input) !== 0n);
    const message = await this.consumed(step, toMessage(memory, step.kept, this.countsIn(step)), undefined, mayStream);
    return message === "out of room" && mayStream ? undefined : message;
  }

  private countsIn(step: LeafStep): boolean {
    return this.query.counts && !step.exists && !this.options.list;
  }

  private variablesOf(input: LeafInput): VertexSet {
    return this.messages.get(input)?.relation.variables ?? setOf((input as LeafStep).kept);
  }

  private bagOf(step: LeafStep): Bag {
    const isOwn = (restraint: MemoryRestraint) =>
      restraint.kind === "test"
        ? step.checks.includes((restraint.impliedBy ?? restraint) as MemoryRestraint)
        : step.conditions.includes(restraint.condition);
    const restraints = this.query.restraints.filter(
      (restraint) => isOwn(restraint) && isSubset(restraint.variables, setOf(step.variables)),
    );
    const inputs = step.inputs.flatMap((input) => this.messages.get(input) ?? []);
    return { inputs, restraints, factors: this.factors.get(step) ?? [], counts: this.countsIn(step) };
  }

  /** Joins a step's bag in the way that suits it. */
  private async consumed<Result>(
    step: LeafStep,
    consumer: Consumer<Result>,
    enough = NO_LIMITS.enough,
    mayStream = false,
  ): Promise<Result | GaveUp> {
    const { memory, query } = this;
    const { meter } = memory;
    const limits = { ...NO_LIMITS, budget: this.options.budget ?? NO_LIMITS.budget, enough };
    const bag = this.bagOf(step);
    const hasStreams = bag.inputs.length < step.inputs.length;
    const pipelined = async (whole: Bag, order: JoinOrder<MemoryRestraint>, own?: Limits) =>
      consumer.consume(
        await onAllThreads(meter, BagJoin.of(memory, whole, query.tally, order, consumer.clusters)),
        own,
      );

    if (step.scanned !== undefined && !hasStreams) {
      const cover = this.messages.get(step.scanned)!;
      const scanned = {
        ...bag,
        inputs: [cover, ...bag.inputs.filter((other) => other !== cover)],
        restraints: bag.restraints.filter(({ impliedBy }) => !impliedBy),
      };
      return pipelined(scanned, scanOrder(scanned));
    }
    // Many groups are better consumed as they come.
    if (this.onlyCounts(step) && (consumer.adopt || sizeOf(consumer.needed) < 2)) {
      const output = step.variables.filter((variable) => isSubset(singleton(variable), consumer.needed));
      const message = await this.swept(step, this.isListed(step) ? step.variables : output, limits, mayStream);
      if (gaveUp(message)) return message;
      if (consumer.adopt) return consumer.adopt(message);
      const grouped = { inputs: [message], restraints: [], factors: [], counts: bag.counts };
      return pipelined(grouped, scanOrder(grouped));
    }

    if (!hasStreams && meter.force.join !== "generic") {
      const variables = setOf(step.variables);
      const guards = step.guards.map((guard) => this.messages.get(guard)!.relation);
      const whole = {
        ...bag,
        inputs: [
          ...bag.inputs,
          ...guards.map((guard) => ({ relation: project(guard, membersOf(guard.variables & variables)) })),
        ],
      };
      const order = orderOfBag(memory, whole, consumer);
      // A generic join would have to sort the inputs that have measures, and then probe them all the same.
      const measured = bag.inputs.reduce(
        (sum, { relation, measures }) => sum + (measures?.size ? relation.size : 0),
        0,
      );
      const rival =
        PIPELINED_STEP_FACTOR * step.estimate.cost + order.output * consumer.cost + STEPS_PER_WIDE_TUPLE * measured;
      if (order.cost <= rival || meter.force.join === "pipeline") {
        const result = await pipelined(whole, order, {
          ...limits,
          budget: Math.min(limits.budget, PATIENCE * Math.max(rival, order.tuples)),
        });
        if (result !== "over budget") return result;
      }
    }
    try {
      return await consumer.consume(await this.afterLoops(step, bag, consumer.needed, false), limits);
    } catch (error) {
      if (!(error instanceof InexactWeight)) throw error;
      const join = await unlessOutOfRoom(this.afterLoops(step, bag, consumer.needed, true));
      return gaveUp(join) ? join : consumer.consume(join, limits);
    }
  }

  /**
   * A pipeline whose source is the step's generic join. That counts, and the pipeline adds the tests and the measures.
   * With `isStored`, the join's tuples are stored first, which keeps any count exact.
   */
  private async afterLoops(step: LeafStep, bag: Bag, needed: VertexSet, isStored: boolean): Promise<BagJoin> {
    const { memory } = this;
    const tests = bag.restraints.filter(({ kind, impliedBy }) => kind === "test" && !impliedBy);
    const probed = bag.inputs.filter((message) => message.measures?.size || message.relation.variables === 0n);
    const read = unionOf([
      needed,
      ...[...tests, ...bag.factors].map(({ variables }) => variables),
      ...probed.map(({ relation }) => relation.variables),
    ]);
    const output = step.variables.filter(
      (variable, at) => isSubset(singleton(variable), read) || (read === 0n && at === 0),
    );
    const isProbed = (input: LeafInput) => probed.includes(this.messages.get(input)!);
    const hasVariables = (input: LeafInput) => this.variablesOf(input) !== 0n;
    const own = { ...step, inputs: step.inputs.filter(hasVariables), exists: !bag.counts };
    const looped = probed.length === 0 && repeatsMessage(own, output) && streamingLoops(own) ? distinctOver(own) : own;

    let [source, first]: [PipelineSource | undefined, Message | GaveUp | undefined] = [undefined, undefined];
    if (isStored) {
      first = await this.swept(own, output, NO_LIMITS, false, isProbed);
      if (gaveUp(first)) throw memory.meter.outOfMemory();
      source = { kind: "scan", size: first.relation.size };
    } else {
      const [columns, weights] = [output.map(newPositions), bag.counts ? new Float64Array(BLOCK_ROWS) : undefined];
      source = {
        kind: "loops",
        nest: await nestOf(looped, output, this.inputsUnder(new Semiring(), isProbed)),
        columns,
        weights,
      };
      const count = weights && {
        type: "number" as const,
        scale: 0,
        least: 1,
        greatest: Number.MAX_SAFE_INTEGER,
        hasNull: false,
        data: weights,
        base: 0,
      };
      first = { relation: this.relationOf(output, columns, 1), count };
    }
    const estimate = { tuples: step.estimate.cost, output: step.estimate.bag };
    const join = new BagJoin(memory, bag, this.query.tally, source, first, estimate);
    if (!isStored && output[0] === looped.variables[0]) join.clusteredBy = output[0];
    join.filter(tests);
    for (const message of probed)
      await onAllThreads(
        memory.meter,
        join.probe(message, { key: message.relation.order, within: [], after: [], folds: false }),
      );
    return join;
  }

  /** The values of `output` that the step's loops find, with exact counts. Inputs that are `unweighted` count once. */
  private async swept(
    step: LeafStep,
    output: readonly number[],
    limits: Limits,
    mayStream: boolean,
    unweighted?: (input: LeafInput) => boolean,
  ): Promise<Message | GaveUp> {
    const { memory } = this;
    const { meter } = memory;
    const isListed = this.isListed(step);
    const isWitness = step.exists && output.length === 0;
    const sweep = async (looped: LeafStep, semiring: Semiring, own: Limits) => {
      const nest = await nestOf(looped, output, this.inputsUnder(semiring, unweighted));
      const hasOtherWay = isListed || mayStream || hasRepeats(nest);
      const room = meter.force.noRoom ? 0 : meter.room / (STORING_OVERHEAD * (4 * output.length + (isListed ? 0 : 8)));
      // Stopping at a first witness says nothing of the other anchors.
      const wantsSurvivors = this.options.wantsSurvivors === true && !isWitness && semiring.modulus === undefined;
      const enough = isWitness ? 1 : own.enough;
      return sweepOver(memory, nest, {
        ...own,
        enough,
        room: hasOtherWay && output.length > 0 ? room : own.room,
        semiring,
        isListed,
        wantsSurvivors,
      });
    };

    const repeats = !unweighted && repeatsMessage(step, output);
    let looped = repeats && streamingLoops(step) ? distinctOver(step) : step;
    let swept = await sweep(looped, new Semiring(), limits);
    if (swept === "out of room" && !mayStream && repeats && looped === step) {
      looped = distinctOver(step);
      swept = await sweep(looped, new Semiring(), limits);
    }
    if (gaveUp(swept)) return swept;
    const anchor = looped.variables.slice(0, 1);
    if (swept.survivors) this.survivors = this.relationOf(anchor, [swept.survivors], swept.survivors.length);

    const weightsOf = ({ count, output }: Swept) => (output ? output.weights : Float64Array.of(count));
    const size = swept.output?.columns[0]?.length ?? Math.min(1, swept.count);
    const relation = this.relationOf(output, swept.output?.columns ?? [], size);
    const weights = step.exists || isListed || size === 0 ? undefined : weightsOf(swept);
    const count = weights && vectorOfNumbers({ type: "number", scale: 0 }, weights);
    if (!count || count.greatest <= Number.MAX_SAFE_INTEGER) return { relation, count };
    if (limits.enough < Number.MAX_SAFE_INTEGER)
      return { relation, count: vectorOfValues("number", [Number.MAX_SAFE_INTEGER]) };

    const bits = count.greatest < SATURATION ? Math.log2(count.greatest) + 1 : this.mostBits();
    const exact = await exactIntegers(bits, async (semiring) => {
      const residues = await sweep(looped, semiring, NO_LIMITS);
      if (gaveUp(residues)) throw meter.outOfMemory();
      return weightsOf(residues)?.map((weight) => semiring.reduce(weight)) ?? new Float64Array(size).fill(1);
    });
    return {
      relation,
      count: vectorOfEntries(
        "number",
        exact.map((units) => numericOf({ units, scale: 0 })),
      ),
    };
  }

  /** No count is above 2 to this. */
  private mostBits(): number {
    const bitsOf = ({ relation, count }: Message) =>
      Math.log2(relation.size) +
      (count?.entries
        ? 4 * count.entries.reduce<number>((most, entry) => Math.max(most, String(entry).length), 0)
        : 53);
    return this.query.inputs.reduce((sum, message) => sum + bitsOf(message), 1);
  }

  private inputsUnder(semiring: Semiring, unweighted?: (input: LeafInput) => boolean): Inputs {
    const weightsOf = (count: Vector) =>
      count.entries || semiring.modulus !== undefined
        ? Float64Array.from(count.data, (_, row) => semiring.weightOf(valueAt(count, row) as number | bigint))
        : (count.data as Float64Array);
    return {
      stored: (input) => {
        const { relation, count } = this.messages.get(input as LeafInput) ?? {};
        const weights = count && !this.options.list && !unweighted?.(input as LeafInput) ? weightsOf(count) : undefined;
        return relation && { rows: relation.rows, order: relation.order, weights };
      },
      boundOf: (variable) => idBoundOf(this.query.relations, variable),
    };
  }

  private relationOf(variables: readonly number[], columns: Columns, size: number): MemoryRelation {
    const attributes = variables.map((variable, at) =>
      attributeIn(this.query.relations, variable).withIds(columns[at]!),
    );
    return MemoryRelation.of(this.memory, variables, attributes, size);
  }
}

/** Whether the output is the step's message of several variables, and its loops may meet a tuple of that more than once. */
function repeatsMessage({ variables, kept }: LeafStep, output: readonly number[]): boolean {
  const isWhole =
    output.length > 1 && output.length === kept.length && output.every((variable) => kept.includes(variable));
  return isWhole && variables.slice(0, output.length).some((variable) => !output.includes(variable));
}

/** Loops over just the message of a step, which streams into them. They meet each tuple once. */
function distinctOver(step: LeafStep): LeafStep {
  const variables = step.variables.filter((variable) => step.kept.includes(variable));
  return { ...step, variables, inputs: [step], guards: [], conditions: [], checks: [] };
}
