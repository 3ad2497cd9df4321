import type { Certificate, Conditional, Names, ProvedPart, ShannonLemma } from "#checker";
import { isSubset, namesOf, parseFraction, setNamer, type VertexSet } from "#hypergraph";
import type { Link, Times } from "../proof/proof.js";

/** So many times, the terms `from` are replaced by the terms `to`, whose sum is no larger. */
export interface SequenceStep {
  readonly kind: "decomposition" | "composition" | "submodularity" | "monotonicity";
  readonly times: number;
  readonly from: readonly Conditional[];
  readonly to: readonly Conditional[];
}

/** A Shannon-flow inequality, Σ heads ≤ Σ statistics, over the query's own variables and terms. */
export interface ShannonFlow {
  readonly heads: readonly Times<Names>[];
  readonly statistics: readonly Times<Conditional>[];
  /** They turn the statistics into the heads, and perhaps leave something over. Undefined if they are too many. */
  readonly steps?: readonly SequenceStep[];
}

/** h(one) + h(other) ≥ h(meet) + h(one ∪ other), where `meet` lies in both. */
interface Exchange {
  readonly one: VertexSet;
  readonly other: VertexSet;
  readonly meet: VertexSet;
}

const MOST_STEPS = 5000;

/** Reads a disjunctive rule's lemma as a Shannon-flow inequality with a proof sequence. */
export function shannonFlowOf(certificate: Certificate, part: ProvedPart, lemma: ShannonLemma): ShannonFlow {
  const vertices = [...new Set(certificate.atoms.flatMap(({ variables }) => variables))];
  const setNamed = setNamer(vertices);
  const expand = (leaders: Names) => setNamed(part.groups.filter(([first = ""]) => leaders.includes(first)).flat());
  const linkOf = ({ variables, given }: Conditional, read = expand) => ({
    given: read(given),
    all: read([...given, ...variables]),
  });
  const flow = new Flow((set) => namesOf({ vertices }, set));

  for (const { times, variables } of lemma.terms) {
    const set = expand(variables);
    const heads = (certificate.heads ?? []).map((head) => setNamed(head.variables));
    const head = heads.includes(set) ? set : (heads.find((each) => isSubset(each, set)) ?? set);
    flow.owe(times, head);
    flow.allowDrop(times, set, head);
  }
  for (const { times, statistic } of lemma.statistics) {
    const used = part.statistics[statistic];
    const stated = used && certificate.statistics[used.from];
    if (!stated) continue;
    const [source, { given, all }] = [linkOf(stated, setNamed), linkOf(used)];
    flow.hold(times, source);
    flow.allowExchange(times, { one: source.all, other: given, meet: source.given });
    flow.allowDrop(times, source.all | given, all);
  }
  for (const { times, moment } of lemma.moments ?? []) {
    const { left = [], right = [], p = "1", q = "1" } = certificate.moments?.[moment] ?? {};
    const [all, extra] = [
      setNamed([...left, ...right]),
      (order: string) => Number(parseFraction(order).sub(1).mul(times)),
    ];
    flow.hold(times, { given: 0n, all });
    flow.hold(extra(p), { given: setNamed(left), all });
    flow.hold(extra(q), { given: setNamed(right), all });
  }
  for (const { times, variables, links } of lemma.inequalities) {
    let held = 0n;
    for (const { given, all } of links.map((link) => linkOf(link))) {
      flow.allowExchange(times, { one: all, other: held, meet: given });
      held |= all;
    }
    flow.allowDrop(times, held, expand(variables));
  }
  return flow.solve();
}

/** Items with whole multiplicities. */
class Multiset<Item> {
  private readonly counts = new Map<string, [times: number, item: Item]>();

  constructor(private readonly keyOf: (item: Item) => string) {}

  get items(): Times<Item>[] {
    return [...this.counts.values()].map(([times, item]) => [times, item]);
  }

  countOf(item: Item): number {
    return this.counts.get(this.keyOf(item))?.[0] ?? 0;
  }

  add(times: number, item: Item): void {
    const total = this.countOf(item) + times;
    if (total > 0) this.counts.set(this.keyOf(item), [total, item]);
    else this.counts.delete(this.keyOf(item));
  }
}

const keyOfLink = ({ given, all }: Link) => `${given} ${all}`;
const whole = (all: VertexSet): Link => ({ given: 0n, all });

/**
 * The construction of Abo Khamis, Ngo and Suciu. The terms held, less the heads owed, less the inequalities not yet
 * used, leave no set with a negative coefficient. So while a head is owed, some term h(Z) is held that a head, a
 * conditional or an inequality cancels, and each of these gives steps that keep it so.
 */
class Flow {
  private readonly held = new Multiset<Link>(keyOfLink);
  private readonly owed = new Multiset<VertexSet>(String);
  private readonly drops = new Multiset<Link>(keyOfLink);
  private readonly exchanges = new Multiset<Exchange>(({ one, other, meet }) => `${one} ${other} ${meet}`);
  private readonly steps: SequenceStep[] = [];

  constructor(private readonly names: (set: VertexSet) => Names) {}

  hold(times: number, link: Link): void {
    if (link.all !== link.given) this.held.add(times, link);
  }

  owe(times: number, head: VertexSet): void {
    if (head !== 0n) this.owed.add(times, head);
  }

  allowDrop(times: number, all: VertexSet, given: VertexSet): void {
    if (all !== given) this.drops.add(times, { given, all });
  }

  allowExchange(times: number, { one, other, meet }: Exchange): void {
    if (isSubset(one, other)) this.allowDrop(times, one, meet);
    else if (isSubset(other, one)) this.allowDrop(times, other, meet);
    else this.exchanges.add(times, { one, other, meet });
  }

  solve(): ShannonFlow {
    const heads = this.owed.items.map(([times, head]): Times<Names> => [times, this.names(head)]);
    const statistics = this.held.items.map(([times, link]): Times<Conditional> => [times, this.conditional(link)]);
    while (this.owed.items.length > 0) {
      // The largest move goes first, so that no small term goes round and round to use up a large one.
      const [move] = this.moves().sort((a, b) => b.times - a.times);
      if (!move || this.steps.length > MOST_STEPS) return { heads, statistics };
      move.make(move.times);
    }
    return { heads, statistics, steps: this.steps };
  }

  private moves() {
    const { held, owed, drops, exchanges } = this;
    const moves: { times: number; make(times: number): void }[] = [];
    const offer = (most: number, term: Link, make: (times: number) => void) => {
      const times = Math.min(most, held.countOf(term));
      if (times > 0) moves.push({ times, make });
    };
    for (const [most, head] of owed.items) {
      offer(most, whole(head), (times) => {
        held.add(-times, whole(head));
        owed.add(-times, head);
      });
    }
    for (const [most, link] of held.items) {
      offer(most, whole(link.given), (times) =>
        this.step("composition", times, [whole(link.given), link], [whole(link.all)]),
      );
    }
    for (const [most, drop] of drops.items) {
      offer(most, whole(drop.all), (times) => {
        drops.add(-times, drop);
        this.step("monotonicity", times, [whole(drop.all)], [whole(drop.given)]);
      });
    }
    for (const [most, exchange] of exchanges.items) {
      const { one, other, meet } = exchange;
      for (const [split, given] of [
        [one, other],
        [other, one],
      ] as const) {
        const rest = { given: meet, all: split };
        const condition = (times: number) => {
          exchanges.add(-times, exchange);
          this.step("submodularity", times, [rest], [{ given, all: one | other }]);
        };
        offer(most, rest, condition);
        offer(meet === 0n ? 0 : most, whole(split), (times) => {
          this.step("decomposition", times, [whole(split)], [whole(meet), rest]);
          condition(times);
        });
      }
    }
    return moves;
  }

  private step(kind: SequenceStep["kind"], times: number, from: readonly Link[], to: readonly Link[]): void {
    for (const link of from) this.hold(-times, link);
    for (const link of to) this.hold(times, link);
    const terms = (links: readonly Link[]) => links.flatMap((link) => (link.all === 0n ? [] : this.conditional(link)));
    this.steps.push({ kind, times, from: terms(from), to: terms(to) });
  }

  private conditional({ given, all }: Link): Conditional {
    return { variables: this.names(all & ~given), given: this.names(given) };
  }
}
