import { type Fraction, fraction, isSubset, type VertexSet } from "#hypergraph";
import type { BranchingLemma, ShannonLemma, StatedTerm } from "../statement/format.js";
import { demand, itemAt, readFraction, readTimes, type StatedLimit } from "../statement/statement.js";
import { checkDecomposition } from "./decomposition.js";
import { type ClaimedPart, readConditional } from "./part.js";

/** h(set) + plus. */
interface LemmaTerm {
  readonly set: VertexSet;
  readonly plus: Fraction;
}

/** The lemmas of one part. Each says: one of these terms is within the value, or else some decomposition of the bag is. */
export class Lemmas {
  private readonly proved: (readonly LemmaTerm[])[] = [];

  constructor(
    private readonly part: ClaimedPart,
    private readonly value: Fraction,
  ) {}

  add(lemma: ShannonLemma | BranchingLemma): void {
    const terms = lemma.terms.map((term) => this.readTerm(term));
    if ("branches" in lemma) this.checkBranches(terms, lemma);
    else this.checkShannon(lemma);
    this.proved.push(terms);
  }

  /** Any term that is left bounds one of the sets: a head, or the whole bag, which is then a decomposition of itself. */
  isConcluded(sets: readonly VertexSet[]): boolean {
    const boundsOne = (term: LemmaTerm) => sets.some((set) => this.isAtMost({ set, plus: fraction(0) }, term));
    return this.proved.at(-1)?.every(boundsOne) ?? false;
  }

  private checkShannon({ terms, statistics, moments = [], inequalities }: ShannonLemma): void {
    // What is left of the statistics after the terms and inequalities are taken off. It must not be negative.
    const left = new Map<VertexSet, bigint>();
    const add = (times: bigint, { given, all }: Pick<StatedLimit, "given" | "all">) => {
      left.set(all, (left.get(all) ?? 0n) + times);
      left.set(given, (left.get(given) ?? 0n) - times);
    };
    let [count, total] = [0n, fraction(0)];
    for (const stated of terms) {
      const [times, { set, plus }] = [readTimes(stated.times), this.readTerm(stated)];
      add(-times, { given: 0n, all: set });
      [count, total] = [count + times, total.add(plus.mul(times))];
    }
    for (const stated of statistics) {
      const [times, statistic] = [readTimes(stated.times), itemAt(this.part.statistics, stated.statistic, "statistic")];
      add(times, statistic);
      total = total.add(statistic.high.mul(times));
    }
    for (const stated of moments) {
      const [times, moment] = [readTimes(stated.times), this.part.moments.get(stated.moment)];
      demand(moment, `there is no moment ${stated.moment} over these groups`);
      const [all, p, q] = [moment.left | moment.right, moment.p.mul(times), moment.q.mul(times)];
      demand(p.d === 1n && q.d === 1n, "a moment's multiplier does not make its orders whole");
      add(times, { given: 0n, all });
      add(p.n - times, { given: moment.left, all });
      add(q.n - times, { given: moment.right, all });
      total = total.add(moment.high.mul(times));
    }
    for (const stated of inequalities) {
      const [times, set] = [readTimes(stated.times), this.part.names.read(stated.variables)];
      let held = 0n;
      for (const link of stated.links.map((each) => readConditional(this.part.names, each))) {
        demand(isSubset(link.given, held), "a link is given a variable that no earlier link holds");
        demand(this.maySubmodularityJoin(held, link.all), "a link meets those before it outside every atom");
        held |= link.all;
        add(-times, link);
      }
      demand(isSubset(set, held), "the links of an inequality do not hold its left side");
      add(times, { given: 0n, all: set });
    }
    const [short] = [...left].find(([set, times]) => set !== 0n && times < 0n) ?? [];
    if (short) demand(false, `the inequalities do not add up: h${this.part.names.show(short)} is used too often`);
    demand(count > 0n, "it has no term");
    demand(total.lte(this.value.mul(count)), `it proves only ${total.div(count).toFraction()}`);
  }

  private checkBranches(assumed: readonly LemmaTerm[], { branches }: BranchingLemma): void {
    const bags = branches.map(({ bag }) => this.part.names.read(bag));
    checkDecomposition(bags, this.part.edges, this.part.names);
    for (const [index, { lemma, symmetry }] of branches.entries()) {
      const map = symmetry === undefined ? (set: VertexSet) => set : itemAt(this.part.symmetries, symmetry, "symmetry");
      const above = [{ set: bags[index] ?? 0n, plus: fraction(0) }, ...assumed];
      for (const { set, plus } of itemAt(this.proved, lemma, "earlier lemma")) {
        const image = { set: map(set), plus };
        demand(
          above.some((term) => this.isAtMost(term, image)),
          `branch ${index} does not meet the terms of lemma ${lemma}`,
        );
      }
    }
  }

  /** Whether sizes pay for the variables that `bound` lacks. */
  private isAtMost({ set, plus }: LemmaTerm, bound: LemmaTerm): boolean {
    if (plus.gt(bound.plus)) return false;
    const lacking = set & ~bound.set;
    if (lacking === 0n) return true;
    return this.part.statistics.some(
      ({ given, all, high }) =>
        given === 0n &&
        (all & lacking & -lacking) !== 0n &&
        this.isAtMost({ set: set & ~all, plus: plus.add(high) }, bound),
    );
  }

  private maySubmodularityJoin(one: VertexSet, other: VertexSet): boolean {
    const { atoms } = this.part;
    return !atoms || isSubset(one, other) || isSubset(other, one) || atoms.some((atom) => isSubset(one & other, atom));
  }

  private readTerm({ variables, plus }: StatedTerm): LemmaTerm {
    return { set: this.part.names.read(variables), plus: readFraction(plus) };
  }
}
