import {
  type Fraction,
  fraction,
  isSubset,
  membersOf,
  setOf,
  sizeOf,
  unionOf,
  type VertexSet,
  type Work,
} from "#hypergraph";
import type {
  BranchingLemma,
  Claim,
  Conditional,
  Names,
  ProvedPart,
  ShannonLemma,
  StatedTerm,
  UpperBound,
} from "../statement/format.js";
import {
  demand,
  itemAt,
  type Limit,
  type Moment,
  neighbourhoodsOf,
  readFraction,
  type Statement,
  Vocabulary,
  within,
} from "../statement/statement.js";

/** h(set) + plus. */
interface Term {
  readonly set: VertexSet;
  readonly plus: Fraction;
}

export function* checkUpper(statement: Statement, width: Claim["width"], bound: UpperBound, head?: VertexSet): Work {
  const value = readFraction(bound.value);
  const bags = bound.parts.map(({ bag }) => statement.variables.read(bag));
  if (head === undefined) checkDecomposition(bags, statement.edges, statement.variables);
  else demand(head === 0n || bags.some((bag) => isSubset(head, bag)), "no part holds the head");

  for (const [position, part] of bound.parts.entries()) {
    // What a part shares with another must stay together when its bag is decomposed.
    const together = [...statement.edges, ...bags.toSpliced(position, 1)];
    const checker = within(`part ${position}`, () => new PartChecker(statement, width, part, together, value));
    for (const [index, lemma] of part.lemmas.entries()) {
      demand(width === "subw" || !("branches" in lemma), "only subw may choose its decomposition by cases");
      within(`part ${position}, lemma ${index}`, () => checker.add(lemma));
      yield;
    }
    demand(checker.isConcluded(), `part ${position}: its last lemma still assumes something`);
  }
}

/** The bags hold every edge, and can be put in a tree: taken by largest overlap, each meets the earlier ones within one. */
function checkDecomposition(bags: readonly VertexSet[], edges: readonly VertexSet[], names: Vocabulary): void {
  const homeless = edges.find((edge) => edge !== 0n && !bags.some((bag) => isSubset(edge, bag)));
  if (homeless) demand(false, `the bags are no decomposition: none holds ${names.show(homeless)}`);
  const [placed, waiting] = [[0n], [...bags]];
  for (let seen = 0n; waiting.length > 0; ) {
    const overlaps = waiting.map((bag) => sizeOf(bag & seen));
    const [next = 0n] = waiting.splice(overlaps.indexOf(Math.max(...overlaps)), 1);
    demand(
      placed.some((bag) => isSubset(next & seen, bag)),
      "the bags are no decomposition: they form no tree",
    );
    placed.push(next);
    seen |= next;
  }
}

/** Checks lemmas about the function that takes a set of groups to h of their union. That is a polymatroid too. */
class PartChecker {
  private readonly names: Vocabulary;
  private readonly inside: VertexSet;
  private readonly edges: readonly VertexSet[];
  private readonly statistics: readonly Pick<Limit, "given" | "all" | "high">[];
  /** Those of the query whose two sets are made of whole groups, by their position. */
  private readonly moments = new Map<number, Moment>();
  private readonly symmetries: readonly ((set: VertexSet) => VertexSet)[];
  private readonly proved: (readonly Term[])[] = [];

  constructor(
    statement: Statement,
    width: Claim["width"],
    part: ProvedPart,
    together: readonly VertexSet[],
    private readonly value: Fraction,
  ) {
    const bag = statement.variables.read(part.bag);
    const groups = part.groups.map((group) => statement.variables.read(group));
    const meeting = (set: VertexSet) =>
      setOf(groups.flatMap((group, index) => ((group & set & bag) === 0n ? [] : [index])));
    const expand = (set: VertexSet) => unionOf(membersOf(set).map((index) => groups[index] ?? 0n));
    demand(isSubset(bag, unionOf(groups)), "its groups leave out a variable of its bag");
    demand(sizeOf(unionOf(groups)) === part.groups.flat().length, "its groups overlap");
    this.names = new Vocabulary(part.groups.map(([first = ""]) => first));
    this.inside = meeting(bag);
    this.edges = [...new Set(together.filter((edge) => (edge & bag) !== 0n).map(meeting))];

    this.statistics = part.statistics.map((stated) => {
      const [{ given, all }, source] = [
        this.readConditional(stated),
        itemAt(statement.statistics, stated.from, "statistic"),
      ];
      const follows = isSubset(source.given, expand(given)) && isSubset(expand(all ^ given), source.all);
      demand(follows, `a statistic does not follow from statistic ${stated.from}`);
      demand(width !== "agm" || source.isSize, "the AGM bound may use sizes alone");
      return { given, all, high: source.high };
    });
    const inGroups = (set: VertexSet) => setOf(groups.flatMap((group, index) => (isSubset(group, set) ? [index] : [])));
    for (const [position, moment] of width === "agm" ? [] : statement.moments.entries()) {
      const [left, right] = [inGroups(moment.left), inGroups(moment.right)];
      if (expand(left) === moment.left && expand(right) === moment.right)
        this.moments.set(position, { ...moment, left, right });
    }
    const near = neighbourhoodsOf(groups.length, this.edges);
    this.symmetries = part.symmetries.map((images, index) =>
      within(`symmetry ${index}`, () => this.readSymmetry(images, near)),
    );
  }

  add(lemma: ShannonLemma | BranchingLemma): void {
    const terms = lemma.terms.map((term) => this.readTerm(term));
    if ("branches" in lemma) this.checkBranches(terms, lemma);
    else this.checkShannon(lemma);
    this.proved.push(terms);
  }

  /** Any term that is left bounds the whole bag, which is then a decomposition of itself. */
  isConcluded(): boolean {
    return this.proved.at(-1)?.every((term) => this.isAtMost({ set: this.inside, plus: fraction(0) }, term)) ?? false;
  }

  private checkShannon({ terms, statistics, moments = [], inequalities }: ShannonLemma): void {
    // What is left of the statistics after the terms and inequalities are taken off. It must not be negative.
    const left = new Map<VertexSet, bigint>();
    const add = (times: bigint, { given, all }: Pick<Limit, "given" | "all">) => {
      left.set(all, (left.get(all) ?? 0n) + times);
      left.set(given, (left.get(given) ?? 0n) - times);
    };
    let [count, total] = [0n, fraction(0)];
    for (const stated of terms) {
      const [times, { set, plus }] = [readTimes(stated), this.readTerm(stated)];
      add(-times, { given: 0n, all: set });
      [count, total] = [count + times, total.add(plus.mul(times))];
    }
    for (const stated of statistics) {
      const [times, statistic] = [readTimes(stated), itemAt(this.statistics, stated.statistic, "statistic")];
      add(times, statistic);
      total = total.add(statistic.high.mul(times));
    }
    for (const stated of moments) {
      const [times, moment] = [readTimes(stated), this.moments.get(stated.moment)];
      demand(moment, `there is no moment ${stated.moment} over these groups`);
      const [all, p, q] = [moment.left | moment.right, moment.p.mul(times), moment.q.mul(times)];
      demand(p.d === 1n && q.d === 1n, "a moment's multiplier does not make its orders whole");
      add(times, { given: 0n, all });
      add(p.n - times, { given: moment.left, all });
      add(q.n - times, { given: moment.right, all });
      total = total.add(moment.high.mul(times));
    }
    for (const stated of inequalities) {
      const [times, set] = [readTimes(stated), this.names.read(stated.variables)];
      let held = 0n;
      for (const link of stated.links.map((each) => this.readConditional(each))) {
        demand(isSubset(link.given, held), "a link is given a variable that no earlier link holds");
        held |= link.all;
        add(-times, link);
      }
      demand(isSubset(set, held), "the links of an inequality do not hold its left side");
      add(times, { given: 0n, all: set });
    }
    const [short] = [...left].find(([set, times]) => set !== 0n && times < 0n) ?? [];
    if (short) demand(false, `the inequalities do not add up: h${this.names.show(short)} is used too often`);
    demand(count > 0n, "it has no term");
    demand(total.lte(this.value.mul(count)), `it proves only ${total.div(count).toFraction()}`);
  }

  private checkBranches(assumed: readonly Term[], { branches }: BranchingLemma): void {
    const bags = branches.map(({ bag }) => this.names.read(bag));
    checkDecomposition(bags, this.edges, this.names);
    for (const [index, { lemma, symmetry }] of branches.entries()) {
      const map = symmetry === undefined ? (set: VertexSet) => set : itemAt(this.symmetries, symmetry, "symmetry");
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
  private isAtMost({ set, plus }: Term, bound: Term): boolean {
    if (plus.gt(bound.plus)) return false;
    const lacking = set & ~bound.set;
    if (lacking === 0n) return true;
    return this.statistics.some(
      ({ given, all, high }) =>
        given === 0n &&
        (all & lacking & -lacking) !== 0n &&
        this.isAtMost({ set: set & ~all, plus: plus.add(high) }, bound),
    );
  }

  private readSymmetry(images: Names, near: readonly VertexSet[]): (set: VertexSet) => VertexSet {
    const targets = images.map((name) => this.names.numberOf(name));
    demand(targets.length === near.length && new Set(targets).size === near.length, "it is no permutation");
    const map = (set: VertexSet) => setOf(membersOf(set).map((vertex) => targets[vertex] ?? 0));
    demand(
      near.every((set, vertex) => map(set) === near[targets[vertex] ?? 0]),
      "it does not keep the edges",
    );
    for (const { given, all, high } of this.statistics) {
      const [newGiven, newAll] = [map(given), map(all)];
      const isKept = this.statistics.some(
        (other) => other.given === newGiven && other.all === newAll && other.high.equals(high),
      );
      demand(isKept, "it does not keep the statistics");
    }
    const keyOf = ({ left, right, p, q, high }: Moment) => [left, right, p.n, p.d, q.n, q.d, high.n, high.d].join();
    const keys = new Set([...this.moments.values()].map(keyOf));
    for (const moment of this.moments.values()) {
      demand(
        keys.has(keyOf({ ...moment, left: map(moment.left), right: map(moment.right) })),
        "it does not keep the moments",
      );
    }
    return map;
  }

  private readConditional({ given, variables }: Conditional): Pick<Limit, "given" | "all"> {
    return { given: this.names.read(given), all: this.names.read(given) | this.names.read(variables) };
  }

  private readTerm({ variables, plus }: StatedTerm): Term {
    return { set: this.names.read(variables), plus: readFraction(plus) };
  }
}

function readTimes({ times }: { readonly times: number }): bigint {
  demand(Number.isSafeInteger(times) && times >= 0, `the multiplier ${JSON.stringify(times)} is not a whole number`);
  return BigInt(times);
}
