import { LimitError, type Work } from "#hypergraph";
import { TOLERANCE } from "../lp/program.js";
import { type Mask, meetsOf } from "../problem/masks.js";
import { type Witness, witnessOfSteps, witnessOfTable } from "../problem/witness.js";
import { ChainPool } from "../proof/chain-pool.js";
import type { Branch, Lemma, LemmaInstance } from "../proof/lemma.js";
import { NormalProgram } from "../proof/normal-program.js";
import type { ProvedInterval } from "../proof/proved-interval.js";
import { prove } from "../proof/prover.js";
import type { Relaxation } from "../proof/relaxation.js";
import type { ShannonTerm } from "../proof/terms.js";
import { isPolymatroid } from "../proof/violations.js";
import { type Arena, raiseBy } from "./arena.js";
import { Assumptions } from "./assumptions.js";
import { Samples } from "./samples.js";

/** The functions that a width ranges over: sums of steps, polymatroids, or the weaker kind that #subw allows. */
export type Functions = "normal" | "polymatroid" | "sharp";

/** What a node's linear program gave: a lemma that closes the node, or a function that meets its assumptions. */
type BranchVerdict =
  | { readonly lemma: Lemma }
  | { readonly h: (set: Mask) => number; witness(): Witness | undefined; readonly program?: Relaxation<ShannonTerm> };

/** For a node whose program no solver can do. The search ends, and the bounds found so far stand. */
const stuck = () => new LimitError("size", "no solver could do a linear program");

/**
 * Shows that no function has a width above the target, raising the target whenever it finds one that has. A function
 * above the target puts some bag of every decomposition above it, so each node picks a decomposition and tries each bag.
 */
export class Refutation {
  private readonly assumptions: Assumptions;
  private readonly normal: NormalProgram;
  private readonly samples = new Samples();
  private readonly meets?: readonly Mask[];

  constructor(
    private readonly arena: Arena,
    private readonly functions: Functions,
    private readonly interval: ProvedInterval,
    /** The target is this or the lower bound, whichever is larger. */
    private aim = 0,
    private readonly pool = new ChainPool(),
  ) {
    this.assumptions = new Assumptions(arena.terms);
    this.normal = new NormalProgram(arena.part, arena.ceiling + 1);
    if (functions === "sharp") this.meets = meetsOf(arena.part);
  }

  get target(): number {
    return Math.max(this.aim, this.interval.lower);
  }

  /** Gives a lemma without terms. */
  *run(): Work<Lemma> {
    return (yield* this.refute()).lemma;
  }

  /** Gives an instance of a lemma whose terms all follow from the path. `start` is the Shannon program of the parent. */
  private *refute(start?: Relaxation<ShannonTerm>): Work<LemmaInstance> {
    const { arena, assumptions } = this;
    yield;
    const judgedAt = this.target;
    const verdict = yield* this.judge(start);
    if ("lemma" in verdict) return assumptions.learn(verdict.lemma);

    const values = arena.brancher.valuesUnder(verdict.h);
    const width = arena.brancher.widthUnder(values);
    if (width > this.interval.lower + TOLERANCE) raiseBy(arena, verdict.witness(), this.interval);
    // A function that could not be made exact raises no floor, but there is no refuting it.
    if (width > this.target + TOLERANCE) this.aim = width;
    const isBelow = ({ set, plus }: ShannonTerm) =>
      verdict.h(set) + plus / arena.problem.unit <= this.target + TOLERANCE;
    if (assumptions.path.some(isBelow)) {
      // If the target has not moved, rounding is to blame, and the same verdict must not come again.
      if (this.target === judgedAt) this.aim = judgedAt + TOLERANCE;
      return yield* this.refute(verdict.program);
    }

    const assumed = assumptions.path.map((term) => arena.brancher.positionOf(term));
    const own = this.samples.add(values, this.target);
    for (;;) {
      const closers = this.closers();
      const split = arena.brancher.split(values, this.samples.typical(own, assumed, this.target), closers, this.target);
      if (!split) throw stuck();
      const term = split.easiest;
      if (!term) return assumptions.learn(this.joined(split.bags, closers));

      const instance = assumptions.assume(term) ?? (yield* this.refute(verdict.program));
      assumptions.retract();
      if (instance.terms.every((other) => assumptions.isImplied(other))) return instance;
      assumptions.close(term, instance);
    }
  }

  private *judge(start?: Relaxation<ShannonTerm>): Work<BranchVerdict> {
    const { problem, part, bags, brancher } = this.arena;
    const { path } = this.assumptions;
    const optimum = yield* this.normal.maximise(path);
    if (!optimum) throw stuck();
    if (optimum.value > this.target + TOLERANCE) {
      const steps = () => optimum.steps.map(({ set, weight }) => ({ set: BigInt(set), weight }));
      return { h: optimum.at, witness: () => witnessOfSteps(problem, part.part, steps()) };
    }
    if (this.functions === "normal") return { lemma: { terms: optimum.core, branches: [] } };

    const { proof, core, table, isSubmodular, program } = yield* prove(part, {
      value: this.target,
      terms: path,
      hint: optimum,
      start,
      pool: this.pool,
      meets: this.meets,
      canUse: (table) => brancher.widthUnder(Float64Array.from(bags, (bag) => table[bag]!)) <= this.target + TOLERANCE,
    });
    if (table) {
      const witness = () =>
        isSubmodular
          ? witnessOfTable(problem, part.part, table, (values) => isPolymatroid(values, this.meets))
          : undefined;
      return { h: (set) => table[set]!, witness, program };
    }
    if (!proof || !core) throw stuck();
    if (Number(proof.value) > this.target + 100 * TOLERANCE) this.aim = Number(proof.value);
    return { lemma: { terms: core, proof } };
  }

  /** For each bag that is known to be within the target here, the reason. */
  private closers(): (LemmaInstance | undefined)[] {
    const { bags, terms } = this.arena;
    const closers = new Array<LemmaInstance | undefined>(bags.length).fill(undefined);
    const depths = new Int32Array(bags.length);
    for (const [term, { instance, depth }] of this.assumptions.ruledOut) {
      for (const bag of terms.bagsUnder(term)) {
        if (closers[bag] && (depths[bag]! - depth || closers[bag].terms.length - instance.terms.length) <= 0) continue;
        closers[bag] = instance;
        depths[bag] = depth;
      }
    }
    return closers;
  }

  /** The lemma for a decomposition whose bags are all closed. It keeps only the assumptions that closed them. */
  private joined(chosen: readonly number[], closers: readonly (LemmaInstance | undefined)[]): Lemma {
    const { bags, terms } = this.arena;
    const branches = chosen.map((bag): Branch => ({ bag: bags[bag]!, instance: closers[bag]! }));
    const needed = new Set<ShannonTerm>();
    for (const { bag, instance } of branches) {
      for (const term of instance.terms) if (!terms.isBoundedBy({ set: bag, plus: 0 }, term)) needed.add(term);
    }
    for (const term of needed) {
      if ([...needed].some((other) => other !== term && terms.isBoundedBy(other, term))) needed.delete(term);
    }
    return { terms: [...needed], branches };
  }
}
