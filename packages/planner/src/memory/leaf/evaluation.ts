import { OverBudget } from "../../contract/meter.js";
import { streamsAlong } from "../../plan/step.js";
import { project } from "../relations/operators.js";
import { MemoryRelation, Rows } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import { Arithmetic } from "./arithmetic.js";
import type { StoredBag } from "./enumerate.js";
import { Pass, scalar } from "./pass.js";
import { RowSink, VectorSink } from "./sinks.js";
import { type Inputs, Stage } from "./stage.js";
import { type Input, type Step, testsOf } from "./tests.js";

// Anchors are visited in so many scattered blocks, so that the first few tell what all will cost.
const BLOCKS = 1024;
const GOLDEN_STRIDE = 633;
// A forecast is trusted once it rests on this share of the budget.
const TRIAL_SHARE = 1 / 32;

export interface EvaluationOptions {
  readonly arithmetic?: Arithmetic;
  /** Throw OverBudget as soon as a stage is on course to take more steps. */
  readonly budget?: number;
  /** The last stage may stop at this count. */
  readonly limit?: number;
  /** Store the bags of free variables, in place of counting. */
  readonly list?: boolean;
  /** An evaluation of the same steps, whose messages about bound variables still hold. */
  readonly earlier?: Evaluation;
}

/** One run through a plan's steps, children first. */
export class Evaluation implements Inputs {
  readonly arithmetic: Arithmetic;
  /** With `list`: children first. */
  readonly bags: StoredBag[] = [];
  /** The anchors for which the last stage found anything. No answer has another value there. */
  survivors?: MemoryRelation;
  private readonly messages = new Map<Step, MemoryRelation>();

  constructor(
    readonly memory: RunMemory,
    private readonly relations: readonly MemoryRelation[],
    readonly steps: readonly Step[],
    private readonly options: EvaluationOptions = {},
  ) {
    this.arithmetic = options.arithmetic ?? new Arithmetic();
  }

  readonly stored = (input: Input) => (typeof input === "number" ? this.relations[input] : this.messages.get(input));

  /** The number of answers; with `list`, only whether there are any. */
  async run(): Promise<number> {
    const streamed = new Set(this.steps.flatMap((step) => step.inputs.filter((input) => this.streams(input, step))));
    let message: MemoryRelation | undefined;
    for (const step of this.steps.filter((step) => !streamed.has(step))) {
      message = step.exists ? this.options.earlier?.stored(step) : undefined;
      message ??= step.scanned === undefined ? await this.join(step) : this.scan(step, step.scanned);
      if (message.size === 0) return 0;
      this.messages.set(step, message);
      await this.memory.meter.deadline.pause();
    }
    return message?.rows.weights?.[0] ?? 1;
  }

  private streams(child: Input, parent: Step): boolean {
    if (typeof child === "number" || parent.scanned !== undefined || this.isListed(child)) return false;
    // A message about the anchor alone is small, and is worth keeping unless the loops may stop early.
    const mayStopEarly = (this.options.limit ?? Number.POSITIVE_INFINITY) < Number.MAX_SAFE_INTEGER;
    return (
      streamsAlong(child, parent.variables) && (child.kept.length === 2 || (child.kept.length === 1 && mayStopEarly))
    );
  }

  private isListed(step: Step): boolean {
    return this.options.list === true && !step.exists;
  }

  private listed(step: Step, bag: MemoryRelation): MemoryRelation {
    this.bags.push({ relation: bag, key: step.kept });
    return step.kept.length > 0 ? project(bag, step.kept) : scalar(this.memory, Math.min(1, bag.size));
  }

  private scan(step: Step, scanned: Input): MemoryRelation {
    const others = step.inputs.filter((input) => input !== scanned).map((input) => this.stored(input)!);
    const pass = new Pass(this.stored(scanned)!, this.arithmetic, others, testsOf(this.memory, step));
    return this.isListed(step) ? this.listed(step, pass.survivors()) : pass.message(step.kept, step.exists);
  }

  private async join(step: Step): Promise<MemoryRelation> {
    const { memory, arithmetic } = this;
    const { variables, kept, exists } = step;
    if (this.isListed(step)) {
      const sink = new RowSink(memory, variables, false);
      await this.sweep(step, new Stage(this, step, variables, sink));
      return this.listed(step, sink.toRelation());
    }
    if (kept.length === 0) {
      const count = await this.sweep(step, new Stage(this, step, kept, undefined));
      return scalar(memory, arithmetic.reduce(count));
    }
    const sink =
      kept.length === 1 ? new VectorSink(memory, kept[0]!, exists, arithmetic) : new RowSink(memory, kept, !exists);
    await this.sweep(step, new Stage(this, step, kept, sink));
    return sink.toMessage(arithmetic);
  }

  /** Runs a stage for all its anchors, and gives the sum of its counts. */
  private async sweep(step: Step, stage: Stage): Promise<number> {
    const { memory } = this;
    const { meter } = memory;
    const { anchors } = stage;
    const { budget = Number.POSITIVE_INFINITY, limit = Number.POSITIVE_INFINITY } = this.options;
    const isLast = step === this.steps.at(-1);
    const enough =
      step.exists && step.kept.length === 0 ? 1 : isLast && !this.options.list ? limit : Number.POSITIVE_INFINITY;
    const blockSize = Math.ceil(anchors.length / BLOCKS);
    const survivors = memory.integers(anchors.length);
    const workBefore = meter.work;
    let [total, visited, surviving] = [0, 0, 0];

    meter.allow(2 * budget);
    try {
      for (let round = 1; round <= BLOCKS && total < enough; round++) {
        const start = ((round * GOLDEN_STRIDE) % BLOCKS) * blockSize;
        const end = Math.min(anchors.length, start + blockSize);
        for (let at = start; at < end && total < enough; at++) {
          const count = stage.isDeep ? await stage.runDeepAt(anchors[at]!) : stage.runAt(anchors[at]!);
          if (count > 0) survivors[surviving++] = anchors[at]!;
          total = this.arithmetic.plus(total, count);
          visited++;
          if (meter.isPauseDue()) await meter.deadline.pause();
        }
        const spent = meter.work - workBefore;
        const share = Math.min(visited / anchors.length, 1);
        const needed = total > 0 ? Math.min(1, (share * enough) / total) : 1;
        if (share < 1 && spent > budget * TRIAL_SHARE && spent * (needed / share - 1) > budget) throw new OverBudget();
      }
    } finally {
      meter.allow(Number.POSITIVE_INFINITY);
      stage.close();
    }
    // Stopping at a first witness says nothing of the other anchors.
    if (!step.exists || step.kept.length > 0) {
      this.survivors = new MemoryRelation(
        step.variables.slice(0, 1),
        new Rows(memory, [survivors.subarray(0, surviving)], surviving),
      );
    }
    return step.exists ? Math.min(1, total) : total;
  }
}
