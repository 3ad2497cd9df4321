import { holds, LimitError, setOf } from "#hypergraph";
import { streamingLoops, streamsAlong } from "#planner";
import { project } from "../relations/operators.js";
import type { MemoryRelation } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import { sieved } from "../relations/sieve.js";
import { onAllThreads } from "../threads/steps.js";
import { Arithmetic } from "./arithmetic.js";
import type { StoredBag } from "./enumerate.js";
import { nestOf } from "./nest.js";
import { Pass, scalar } from "./pass.js";
import { sweepOver } from "./sweep.js";
import type { Input, Step } from "./tests.js";

const NO_LIMIT = Number.POSITIVE_INFINITY;
// Growing, sorting and indexing a message take up to this many times its own bytes.
const STORING_OVERHEAD = 6;

export interface EvaluationOptions {
  readonly arithmetic?: Arithmetic;
  /** Throw OverBudget as soon as a sweep is on course to take more steps. */
  readonly budget?: number;
  /** The last sweep may stop at this count. */
  readonly limit?: number;
  /** Note the anchors that have answers. */
  readonly wantsSurvivors?: boolean;
  /** Store the bags of free variables, in place of counting. */
  readonly list?: boolean;
  /** An evaluation of the same steps, whose messages about bound variables still hold. */
  readonly earlier?: Evaluation;
}

/** One run through a plan's steps, children first. */
export class Evaluation {
  readonly arithmetic: Arithmetic;
  /** With `list`: children first. */
  readonly bags: StoredBag[] = [];
  /** The anchors for which the last sweep found anything. No answer has another value there. */
  survivors?: MemoryRelation;
  private readonly messages = new Map<Step, MemoryRelation>();
  private readonly parents = new Map<Input, Step>();

  constructor(
    private readonly memory: RunMemory,
    private readonly relations: readonly MemoryRelation[],
    readonly steps: readonly Step[],
    private readonly options: EvaluationOptions = {},
  ) {
    this.arithmetic = options.arithmetic ?? new Arithmetic();
    for (const step of steps) for (const input of step.inputs) this.parents.set(input, step);
  }

  /** Undefined for a message that its parent's loops make as they go. */
  readonly stored = (input: Input) => (typeof input === "number" ? this.relations[input] : this.messages.get(input));

  /** The number of answers; with `list` or groups, only whether there are any. */
  async run(): Promise<number> {
    let message: MemoryRelation | undefined;
    for (const step of this.steps.filter((step) => !this.streams(step))) {
      message = (step.exists ? this.options.earlier?.stored(step) : undefined) ?? (await this.messageOf(step));
      if (message?.size === 0) return 0;
      if (message) this.messages.set(step, message);
      await this.memory.meter.deadline.pause();
    }
    return message?.rows.weights?.[0] ?? 1;
  }

  private streams(child: Step): boolean {
    const parent = this.parents.get(child);
    if (!parent || parent.scanned !== undefined || this.isListed(child)) return false;
    // A message about the anchor alone is small, and is worth keeping unless the loops may stop early.
    const mayStopEarly = (this.options.limit ?? NO_LIMIT) < Number.MAX_SAFE_INTEGER;
    return streamsAlong(child, parent.variables) && (child.kept.length > 1 || mayStopEarly);
  }

  private isListed(step: Step): boolean {
    return this.options.list === true && !step.exists;
  }

  /** Undefined if the message is too large to store. Its parent's loops then make it again for each binding. */
  private async messageOf(step: Step): Promise<MemoryRelation | undefined> {
    const { scanned, variables, kept, inputs } = step;
    if (scanned !== undefined && inputs.every(this.stored)) return this.scan(step, scanned);
    const { meter } = this.memory;
    const rowsWithin = (bytesEach: number) => (meter.force.noRoom ? 0 : meter.room / (STORING_OVERHEAD * bytesEach));
    if (this.isListed(step))
      return this.listed(step, await this.sweep(step, variables, rowsWithin(4 * variables.length)));
    if (kept.length < 2) return this.sweep(step, kept);

    const mostRows = rowsWithin(4 * kept.length + 8);
    const parent = this.parents.get(step);
    const mayStream = parent?.inputs.every((input) => typeof input === "number" || input.kept.length > 0);
    const isDistinct = variables.slice(0, kept.length).every((variable) => kept.includes(variable));
    try {
      const source = isDistinct || !streamingLoops(step) ? step : distinctOver(step);
      return await this.sweep(source, kept, mayStream || !isDistinct ? mostRows : NO_LIMIT);
    } catch (error) {
      if (!isOutOfMemory(error) || (isDistinct && !mayStream)) throw error;
      return mayStream ? undefined : this.sweep(distinctOver(step), kept);
    }
  }

  private listed(step: Step, bag: MemoryRelation): MemoryRelation {
    this.bags.push({ relation: bag, key: step.kept });
    return step.kept.length > 0 ? project(bag, step.kept) : scalar(this.memory, Math.min(1, bag.size));
  }

  private async scan(step: Step, scanned: Input): Promise<MemoryRelation> {
    const others = step.inputs.filter((input) => input !== scanned).map((input) => this.stored(input)!);
    const comparisons = step.conditions.map(({ left, operator, right }) => ({
      variables: setOf([left, right]),
      passes: (binding: Int32Array) => holds(binding[left]!, operator, binding[right]!),
    }));
    const [bag, rest] = await onAllThreads(this.memory.meter, sieved(this.stored(scanned)!, others));
    const pass = new Pass(bag, this.arithmetic, rest, [...comparisons, ...step.checks]);
    return this.isListed(step) ? this.listed(step, await pass.survivors()) : pass.message(step.kept, step.exists);
  }

  /** The values of `output` that the step's loops find, with their weights. */
  private async sweep(step: Step, output: readonly number[], mostRows = NO_LIMIT): Promise<MemoryRelation> {
    const { memory, arithmetic } = this;
    const { budget = NO_LIMIT, limit = NO_LIMIT, wantsSurvivors = false } = this.options;
    const isWitness = step.exists && output.length === 0;
    const enough = isWitness ? 1 : output.length === 0 && step === this.steps.at(-1) ? limit : NO_LIMIT;
    const outcome = await sweepOver(memory, await nestOf(step, output, this.stored), {
      arithmetic,
      budget,
      enough,
      mostRows,
      isListed: this.isListed(step),
      // Stopping at a first witness says nothing of the other anchors.
      wantsSurvivors: wantsSurvivors && !isWitness,
    });
    this.survivors = outcome.survivors ?? this.survivors;
    return outcome.output ?? scalar(memory, isWitness ? Math.min(1, outcome.count) : arithmetic.reduce(outcome.count));
  }
}

export function isOutOfMemory(error: unknown): boolean {
  return error instanceof LimitError && error.limit === "memory";
}

/** Loops over just the message of a step, which streams into them. They meet each tuple once. */
function distinctOver(step: Step): Step {
  const variables = step.variables.filter((variable) => step.kept.includes(variable));
  return { ...step, variables, inputs: [step], guards: [], conditions: [], checks: [] };
}
