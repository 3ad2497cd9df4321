import {
  type Fraction,
  greedyBags,
  maximalSets,
  membersOf,
  type PieceSpace,
  type PrimalGraph,
  singleton,
  sizeOf,
  smallest,
  type VertexSet,
  type Work,
} from "#hypergraph";
import { TOLERANCE } from "../lp/program.js";
import type { SharedDecompositions } from "../problem/shared-decompositions.js";
import { numeratorAt, valueAt, type Witness } from "../problem/witness.js";
import type { Ceiling, Floor, ProvedInterval } from "../proof/proved-interval.js";
import type { BagRating } from "./bag-cost.js";

/** A larger piece is first tried in growing parts, which may prove the greedy decomposition best. */
const LARGEST_TRIED_WHOLE = 30;
const WITNESSES_TRIED = 24;

/** Narrows the bounds on the least, over decompositions, of the largest cost of a bag: ghw or fhw. */
export function* narrowLeastWidth(
  decompositions: SharedDecompositions,
  bagCost: BagRating,
  interval: ProvedInterval,
): Work {
  const pieces = yield* decompositions.pieces();
  for (const piece of pieces) {
    const ceilings: Ceiling[] = [];
    for (const bag of yield* decompositions.greedyBags(piece)) {
      ceilings.push(bagCost.quickCeiling(bag));
      yield;
    }
    interval.cap(piece, ceilings);
  }
  for (const piece of pieces.toSorted((a, b) => interval.upperOf(b).compare(interval.upperOf(a)))) {
    if (interval.isOpen(piece)) yield* narrowPiece(decompositions, piece, bagCost, interval);
  }
}

function* narrowPiece(
  decompositions: SharedDecompositions,
  piece: VertexSet,
  bagCost: BagRating,
  interval: ProvedInterval,
): Work {
  const graph = decompositions.primal.induced(piece);
  function* capWith(bags: readonly VertexSet[]): Work {
    const ceilings: Ceiling[] = [];
    for (const bag of bags) ceilings.push(yield* (yield* bagCost.rate(bag)).ceiling());
    interval.cap(piece, ceilings);
  }
  function* search(within: VertexSet, onFound?: typeof capWith): Work<boolean> {
    const space = yield* decompositions.space(within);
    if (space) yield* new Descent(space, bagCost).run(Number(interval.upperOf(piece)), interval, onFound);
    return space !== undefined;
  }

  if (sizeOf(piece) > LARGEST_TRIED_WHOLE && !graph.isClique(piece)) {
    yield* search(denseParts(graph)[0] ?? piece);
    const byCost = yield* greedyBags(graph, (bag) => Number(bagCost.quickCeiling(bag).value));
    for (const bags of [yield* decompositions.greedyBags(piece), maximalSets(byCost)]) yield* capWith(bags);
    for (const part of denseParts(graph).slice(1)) if (!interval.isOpen(piece) || !(yield* search(part))) return;
  }
  if (interval.isOpen(piece)) yield* search(piece, capWith);
}

/** Connected sets of rising size, each grown by the vertices with the most neighbours in it. */
function denseParts(graph: PrimalGraph): VertexSet[] {
  const parts: VertexSet[] = [];
  const total = sizeOf(graph.vertices);
  for (let [part, size, wanted] = [0n, 0, 12]; wanted < 0.85 * total; ) {
    const pull = (vertex: number) => sizeOf(graph.around(vertex) & part) * total + sizeOf(graph.around(vertex));
    const outside = membersOf(graph.vertices ^ part).map((vertex) => ({ vertex, pull: pull(vertex) }));
    part |= singleton(outside.reduce((best, other) => (other.pull > best.pull ? other : best)).vertex);
    if (++size < wanted) continue;
    parts.push(part);
    wanted = Math.ceil(1.3 * wanted);
    if (wanted > 200) break;
  }
  return parts;
}

/** Looks for ever narrower decompositions. Only the bags that it meets are rated, and none that a witness rules out. */
class Descent {
  private readonly costs: (number | undefined)[] = [];
  /** The bags found too costly, each with a lower bound on its cost. Since the limit only falls, they stay so. */
  private readonly blocked = new Map<number, { readonly lower: Fraction; readonly witness?: Witness }>();
  private readonly hopeless = new Set<number>();
  private readonly recent: Witness[] = [];
  private found = new Map<number, readonly number[]>();
  private limit = 0;

  constructor(
    private readonly space: PieceSpace,
    private readonly bagCost: BagRating,
  ) {}

  *run(upper: number, interval: ProvedInterval, onFound?: (bags: readonly VertexSet[]) => Work): Work {
    for (let limit = upper - TOLERANCE; limit > interval.lower; ) {
      [this.limit, this.found] = [limit, new Map()];
      const bags = yield* this.decompose(this.space.blocks.length - 1);
      if (!bags) return interval.raise(this.floor());
      if (onFound) yield* onFound(bags.map((bag) => this.space.bags[bag] ?? 0n));
      limit = Math.max(...bags.map((bag) => this.costs[bag] ?? 0)) - TOLERANCE;
    }
  }

  private floor(): Floor {
    const blocked = [...this.blocked.values()];
    const value = smallest(blocked.map(({ lower }) => lower));
    const witnesses = [...new Set(blocked.flatMap(({ witness }) => witness ?? []))];
    return { value, within: this.space.vertices, witnesses };
  }

  /** The bags of a decomposition of the block that stays below the limit. */
  private *decompose(block: number): Work<readonly number[] | undefined> {
    const known = this.found.get(block);
    if (known || this.hopeless.has(block)) return known;
    yield;
    for (const { bag, below } of this.space.blocks[block]?.choices ?? []) {
      if (this.blocked.has(bag) || below.some((other) => this.hopeless.has(other)) || !(yield* this.admits(bag)))
        continue;
      let bags: number[] | undefined = [bag];
      for (const other of below) {
        const rest: readonly number[] | undefined = bags && (yield* this.decompose(other));
        bags = bags && rest && [...bags, ...rest];
      }
      if (bags) return this.found.set(block, bags).get(block);
    }
    this.hopeless.add(block);
    return undefined;
  }

  private *admits(position: number): Work<boolean> {
    if ((this.costs[position] ?? Infinity) < this.limit) return true;
    const bag = this.space.bags[position] ?? 0n;
    const known = this.recent.find((witness) => numeratorAt(witness, bag) >= this.limit * witness.denominator);
    if (known) {
      this.blocked.set(position, { lower: valueAt(known, bag), witness: known });
      return false;
    }
    const { estimate, lower, witness } = yield* this.bagCost.rate(bag);
    yield;
    this.costs[position] = estimate;
    if (estimate < this.limit) return true;
    this.blocked.set(position, { lower, witness });
    if (witness && this.recent.unshift(witness) > WITNESSES_TRIED) this.recent.pop();
    return false;
  }
}
