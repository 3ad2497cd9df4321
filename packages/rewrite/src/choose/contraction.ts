// A leaf for an engine that joins two tables at a time. Ears go first. Then the smallest join is taken, again and again.
// Each condition is tested as soon as its variables meet, and each variable is dropped as soon as nothing needs it. So
// the plain join is one of these plans, and a comparison never brings together atoms that have no key in common.
import { type Deadline, type Expression, isSubset, membersOf, unionOf, type VertexSet } from "#hypergraph";
import { earsOf, pairsToJoin } from "#planner";
import { type Extent, isEquality, type SizeEstimator } from "./sizes.js";
import {
  BUILDING,
  GROUPING,
  JOINING,
  MOST_JOINED,
  MOST_SAMPLED,
  MOST_SHARE_MERGED,
  NEW_GROUP,
  PROBING,
} from "./thresholds.js";

/** An atom, or what a bag passes on. */
export type BagInput = Extent & ({ readonly atom: number } | { readonly bag: number });

/** A condition or a negation, by its position in the join's list. `measured` is what the data can be asked. */
export type BagTest = { readonly variables: VertexSet; readonly measured?: Expression<number> } & (
  | { readonly condition: number }
  | { readonly negation: number }
);

export interface DraftBag {
  readonly variables: readonly number[];
  readonly inputs: readonly BagInput[];
  readonly tests: readonly BagTest[];
  readonly kept: VertexSet;
  readonly merges: boolean;
  readonly exists: boolean;
  readonly tuples: number;
  readonly cost: number;
}

export interface ContractionRules {
  readonly sizes: SizeEstimator;
  readonly deadline: Deadline;
  /** No bag merges its tuples, as in an engine's own plan. */
  readonly isPlain?: boolean;
  /** Gives the bags of a decomposition to keep to. A query that is all ears never asks. */
  readonly within?: () => Promise<readonly VertexSet[]>;
  /** The most tuples that the joins of pairs may make. */
  readonly budget?: number;
}

/** What is to be joined, and the variables that must be left. */
export interface ContractionTask {
  readonly inputs: readonly BagInput[];
  readonly tests: readonly BagTest[];
  readonly carried: VertexSet;
  /** It is a subquery, whose last bag gives each tuple once. */
  readonly exists?: boolean;
}

export class Contraction {
  /** Children first. */
  readonly bags: DraftBag[] = [];
  private inputs: BagInput[] = [];
  private tests: readonly BagTest[] = [];
  private task: ContractionTask = { inputs: [], tests: [], carried: 0n };
  private readonly weighed = new Map<BagInput, Map<BagInput, Pairing>>();
  private joined = 0;

  constructor(private readonly rules: ContractionRules) {}

  /** Adds bags until one is left, and gives what that passes on. Undefined if that takes more than the budget. */
  async contract(task: ContractionTask): Promise<BagInput | undefined> {
    [this.task, this.inputs, this.tests] = [task, [...task.inputs], task.tests];
    if (this.merges && task.inputs.length > 1) for (const input of task.inputs) await this.mergeRepeats(input);
    for (let last: BagInput | undefined; ; ) {
      await this.rules.deadline.pause();
      const [first, second] = this.inputs;
      if (!first || (!second && first === last)) return last;
      const ear = second ? this.ear() : [first];
      const pair = ear ? undefined : await this.smallestPair();
      this.joined += pair?.made ?? 0;
      if (this.joined > (this.rules.budget ?? Number.POSITIVE_INFINITY)) return undefined;
      last = await this.add(ear ?? pair?.inputs ?? []);
    }
  }

  private get merges(): boolean {
    return !this.rules.isPlain || Boolean(this.task.exists);
  }

  private async mergeRepeats(input: BagInput): Promise<void> {
    const isEar = this.keptOf([input]) !== input.variables;
    if (isEar || !("atom" in input) || input.isSet) return;
    const { tuples } = await this.rules.sizes.merged(input, input.variables);
    if (tuples <= MOST_SHARE_MERGED * input.tuples) await this.add([input], true);
  }

  /** An input that holds all the neighbours of a variable, and then the inputs inside it. */
  private ear(): BagInput[] | undefined {
    if (!this.merges) return undefined;
    const relations = this.inputs.map(({ variables, tuples }) => ({ variables, size: tuples }));
    const edges = this.tests.map(({ variables }) => variables);
    const [ear] = earsOf(relations, edges, unionOf(relations.map(({ variables }) => variables)), this.task.carried);
    const cover = this.inputs[ear?.cover ?? -1];
    if (!cover) return undefined;
    return [cover, ...this.inputs.filter((input) => input !== cover && isSubset(input.variables, cover.variables))];
  }

  private async smallestPair(): Promise<Pairing | undefined> {
    const pairs = pairsToJoin(
      this.inputs,
      this.tests.map(({ variables }) => variables),
    );
    const shared = unionOf(pairs.map(([left, right]) => left.variables & right.variables));
    const bags = this.merges && pairs.length > 1 ? await this.rules.within?.() : undefined;
    const within = pairs.filter(
      (pair) =>
        (pair[0].variables & pair[1].variables) !== 0n &&
        bags?.some((bag) => isSubset(variablesOfAll(pair) & shared, bag)),
    );
    let best: Pairing | undefined;
    for (const pair of within.length > 0 ? within : pairs) {
      const pairing = await this.weigh(...pair);
      if (!best || (pairing.made - best.made || pairing.guess - best.guess) < 0) best = pairing;
    }
    return best;
  }

  private async weigh(left: BagInput, right: BagInput): Promise<Pairing> {
    const known = this.weighed.get(left) ?? new Map<BagInput, Pairing>();
    const { sizes } = this.rules;
    const measure = async () => {
      const keys = this.keysAmong([left, right]);
      const { tuples, guess } = await (keys.length === 0
        ? sizes.joinSize(left, right)
        : sizes.passing(await sizes.joined(left, right, MOST_SAMPLED), keys));
      return { inputs: [left, right], made: tuples, guess };
    };
    const pairing = known.get(right) ?? (await measure());
    this.weighed.set(left, known.set(right, pairing));
    return pairing;
  }

  /** Makes a bag of some inputs, and puts what it passes on in their place. */
  private async add(inputs: readonly BagInput[], mustMerge = false): Promise<BagInput> {
    const { sizes } = this.rules;
    const { exists = false, carried } = this.task;
    const [tests, keys, variables] = [this.dueIn(inputs), this.keysAmong(inputs), variablesOfAll(inputs)];
    const isLast = inputs.length === this.inputs.length;
    // To narrow a join costs less than to group it, so an input that closes a cycle goes first.
    const isClosed = this.inputs.some(
      (other) =>
        isSubset(other.variables, variables) && !inputs.some((own) => isSubset(other.variables, own.variables)),
    );
    const kept = isLast ? variables & carried : this.merges && !isClosed ? this.keptOf(inputs) : variables;
    const merges = isLast ? exists : mustMerge || kept !== variables;

    const [first, ...others] = inputs;
    if (!first) throw new Error("a bag has no input");
    let [bag, cost]: [Extent, number] = [first, 0];
    for (const other of others) {
      const [fewer, more] = [Math.min(bag.tuples, other.tuples), Math.max(bag.tuples, other.tuples)];
      bag = await sizes.joined(bag, other, this.merges && (merges || !isLast) ? MOST_JOINED : MOST_SAMPLED);
      if (other === others.at(-1)) bag = await sizes.passing(bag, keys);
      cost += BUILDING * fewer + PROBING * more + JOINING * bag.tuples;
    }
    const rest = tests.flatMap(({ measured }) =>
      measured && !(others.length > 0 && keys.includes(measured)) ? measured : [],
    );
    bag = await sizes.passing(bag, rest);
    const passed = merges ? await sizes.merged(bag, kept) : bag;
    if (merges) cost += GROUPING * bag.tuples + NEW_GROUP * passed.tuples;

    const order = orderOf(inputs, kept);
    const position = this.bags.push({
      variables: order,
      inputs,
      tests,
      kept,
      merges,
      exists,
      tuples: bag.tuples,
      cost,
    });
    const message = {
      variables: kept,
      tuples: passed.tuples,
      guess: passed.guess,
      relation: passed.relation,
      bag: position - 1,
    };
    this.inputs = [...this.inputs.filter((input) => !inputs.includes(input)), message];
    this.tests = this.tests.filter((test) => !tests.includes(test));
    return message;
  }

  private dueIn(inputs: readonly BagInput[]): BagTest[] {
    const variables = variablesOfAll(inputs);
    return this.tests.filter((test) => isSubset(test.variables, variables));
  }

  private keysAmong(inputs: readonly BagInput[]): Expression<number>[] {
    return this.dueIn(inputs).flatMap(({ measured }) => (measured && isEquality(measured) ? measured : []));
  }

  /** Those of their variables that something else still needs. */
  private keptOf(inputs: readonly BagInput[]): VertexSet {
    const due = this.dueIn(inputs);
    const others = [
      ...this.inputs.filter((input) => !inputs.includes(input)),
      ...this.tests.filter((test) => !due.includes(test)),
    ];
    return variablesOfAll(inputs) & (variablesOfAll(others) | this.task.carried);
  }
}

interface Pairing {
  readonly inputs: readonly BagInput[];
  /** The tuples that agree on the keys, before any other condition is tested. */
  readonly made: number;
  readonly guess: number;
}

const variablesOfAll = (some: readonly { readonly variables: VertexSet }[]) =>
  unionOf(some.map(({ variables }) => variables));

/** The variables that join go first, so that no loop is in vain. Those that are dropped go last, and fold into a total. */
function orderOf(inputs: readonly BagInput[], kept: VertexSet): number[] {
  const joining = unionOf(inputs.map(({ variables }, at) => variables & variablesOfAll(inputs.slice(0, at))));
  const others = variablesOfAll(inputs) & ~joining;
  return [joining & kept, joining & ~kept, others & kept, others & ~kept].flatMap(membersOf);
}
