import {
  Deadline,
  type Decomposition,
  decompositions,
  type Hypergraph,
  hypergraphOf,
  isSettled,
  LimitError,
  namesOf,
  type Query,
  type VertexSet,
  type Width,
} from "#hypergraph";
import { bestDecomposition, widths } from "#solver";

export interface RatedBag {
  readonly variables: readonly string[];
  readonly parent: number;
  /** Its polymatroid bound, if there was time for that. */
  readonly bound?: Width;
}

export interface RatedTree {
  readonly bags: readonly RatedBag[];
  /** The largest bound of a bag, if all have one. */
  readonly width?: Width;
}

export interface Decompositions {
  /** The narrowest first. */
  readonly trees: readonly RatedTree[];
  /** How many there are that no other dominates, or at least how many. */
  readonly count: number;
  readonly isCountExact: boolean;
}

const MOST_SHOWN = 60;
const MOST_COUNTED = 10_000;
const SECONDS = { best: 1, listing: 0.5, rating: 1.5 };

/** Shows some decompositions soon, and shows them again if the best one takes longer to find. */
export async function showDecompositions(query: Query, signal: AbortSignal, show: (found: Decompositions) => void) {
  const early = await bestDecomposition(query, "fhw", { signal, timeout: SECONDS.best }).catch(unlessStopped);
  show(await someDecompositions(query, early ? [early.decomposition] : [], signal));
  if (signal.aborted || (early && isSettled(early.width))) return;
  const late = await bestDecomposition(query, "fhw", { signal }).catch(unlessStopped);
  if (late && !signal.aborted) show(await someDecompositions(query, [late.decomposition], signal));
}

function unlessStopped(error: unknown): undefined {
  if (!(error instanceof LimitError) || error.limit === "size") throw error;
}

async function someDecompositions(query: Query, best: Decomposition[], signal: AbortSignal): Promise<Decompositions> {
  const graph = hypergraphOf(query);
  const { first, count, isCountExact } = listed(graph, new Deadline({ signal, timeout: SECONDS.listing }));
  const keyOf = ({ bags }: Decomposition) => [...bags].sort().join();
  const shown = [...best, ...first.filter((other) => !best.map(keyOf).includes(keyOf(other)))].slice(0, MOST_SHOWN);

  const deadline = new Deadline({ timeout: SECONDS.rating });
  const bounds = new Map<VertexSet, Width>();
  for (const bag of new Set(shown.flatMap(({ bags }) => bags))) {
    if (signal.aborted || deadline.secondsLeft === 0) break;
    const asHead = { ...query, head: namesOf(graph, bag) };
    const { polymatroid } = await widths(asHead, { only: ["polymatroid"], signal, timeout: deadline.secondsLeft });
    bounds.set(bag, polymatroid);
  }
  const trees = shown.map(({ bags, parents }) => ({
    bags: bags.map((bag, at) => ({
      variables: namesOf(graph, bag),
      parent: parents[at] ?? -1,
      bound: bounds.get(bag),
    })),
    width: bags.map((bag) => bounds.get(bag)).reduce((most, other) => (rankOf(other) > rankOf(most) ? other : most)),
  }));
  trees.sort((one, other) => rankOf(one.width) - rankOf(other.width));
  return { trees, count: Math.max(count, best.length), isCountExact };
}

/** What is unbounded comes after every number, and what is not known comes last. */
function rankOf(width: Width | undefined): number {
  return width ? (width.upper ?? Number.MAX_SAFE_INTEGER) : Number.MAX_VALUE;
}

function listed(graph: Hypergraph, deadline: Deadline) {
  const first: Decomposition[] = [];
  let count = 0;
  try {
    for (const decomposition of decompositions(graph, { deadline })) {
      if (first.length < MOST_SHOWN) first.push(decomposition);
      if (++count === MOST_COUNTED || deadline.secondsLeft === 0) return { first, count, isCountExact: false };
    }
    return { first, count, isCountExact: true };
  } catch (error) {
    if (error instanceof LimitError) return { first, count, isCountExact: false };
    throw error;
  }
}
