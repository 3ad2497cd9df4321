import { LimitError } from "#hypergraph";
import type { Row } from "#planner";
import type { Groups } from "../relations/groups.js";
import { ABSENT } from "../relations/hash-table.js";
import type { MemoryRelation } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";

/** A bag whose every tuple extends into the bags below it. `key` is what it shares with those above. */
export interface StoredBag {
  readonly relation: MemoryRelation;
  readonly key: readonly number[];
}

/** Goes through the answers of one leaf, each once. */
export interface AnswerWalk {
  /** The ids of the present answer. */
  readonly binding: Int32Array;
  advance(): boolean;
  has?(answer: Int32Array): boolean;
}

/** A leaf's bags, parents first, or else a way to find its answers as they are read. */
export type Listable = readonly StoredBag[] | (() => AnswerWalk);

const LARGEST_BATCH = 1024;

/** Answers with constant delay, in batches that start at one. Indexes are built here, before the first is asked for. */
export function enumerate(
  memory: RunMemory,
  leaves: readonly Listable[],
  columns: readonly number[],
  disjoint: boolean,
): Iterable<Row[]> {
  // A union asks every leaf but the first whether it has an answer, which only stored bags can tell.
  const unstored = leaves.filter((leaf) => typeof leaf === "function");
  if (!disjoint && unstored.length > 1) {
    throw new LimitError(
      "memory",
      "stopped: the answers do not fit the memory limit; the algorithm `single` needs less",
    );
  }
  const indexed = leaves
    .filter((leaf) => typeof leaf !== "function")
    .map((bags, leaf) => bags.map((bag) => index(bag, !disjoint && unstored.length + leaf > 0)));
  return {
    *[Symbol.iterator]() {
      const walks = [...unstored.map((walk) => walk()), ...indexed.map((bags) => new Walk(memory, bags))];
      const next = disjoint ? inTurn(walks) : withoutRepeats(walks);
      for (let size = 1; ; size = Math.min(2 * size, LARGEST_BATCH)) {
        const batch: Row[] = [];
        for (let binding = next(); binding !== undefined; binding = batch.length < size ? next() : undefined) {
          batch.push(memory.decode(binding, columns));
        }
        if (batch.length > 0) yield batch;
        if (batch.length < size) return;
      }
    },
  };
}

type Next = () => Int32Array | undefined;

function inTurn(walks: readonly AnswerWalk[]): Next {
  let current = 0;
  return () => {
    for (; current < walks.length; current++) if (walks[current]!.advance()) return walks[current]!.binding;
    return undefined;
  };
}

/**
 * The union of Durand and Strozecki. An answer of the earlier leaves that this leaf has too is dropped, and this
 * leaf's next answer takes its turn. So nothing repeats, no turn is empty, and no past answer is kept.
 */
function withoutRepeats(walks: readonly AnswerWalk[]): Next {
  return () => {
    let answer: Int32Array | undefined;
    for (const walk of walks) {
      if (answer === undefined || walk.has!(answer)) answer = walk.advance() ? walk.binding : undefined;
    }
    return answer;
  };
}

interface IndexedBag extends StoredBag {
  /** Undefined where the key is empty, and all rows are one group. */
  readonly byKey?: Groups;
  readonly members?: { starts: Int32Array; rows: Int32Array };
  readonly byTuple?: Groups;
}

function index({ relation, key }: StoredBag, isProbed: boolean): IndexedBag {
  const byKey = key.length > 0 ? relation.groupedBy(key) : undefined;
  const byTuple = isProbed ? relation.groupedBy(relation.order) : undefined;
  return { relation, key, byKey, members: byKey?.membership(), byTuple };
}

/** An odometer over the bags of one leaf. */
class Walk implements AnswerWalk {
  readonly binding: Int32Array;
  private readonly positions: Int32Array;
  private readonly ends: Int32Array;
  private isStarted = false;

  constructor(
    private readonly memory: RunMemory,
    private readonly bags: readonly IndexedBag[],
  ) {
    this.binding = new Int32Array(1 + Math.max(...bags.flatMap(({ relation }) => relation.order)));
    this.positions = new Int32Array(bags.length);
    this.ends = new Int32Array(bags.length);
  }

  advance(): boolean {
    const { bags, positions, ends } = this;
    let depth = -1;
    if (this.isStarted) {
      depth = bags.length - 1;
      while (depth >= 0 && positions[depth]! + 1 >= ends[depth]!) depth--;
      if (depth < 0) return false;
      positions[depth]!++;
      this.read(depth);
    }
    this.isStarted = true;
    for (depth++; depth < bags.length; depth++) {
      const { relation, key, byKey, members } = bags[depth]!;
      const group = byKey?.find(this.binding, key) ?? 0;
      positions[depth] = members ? members.starts[group]! : 0;
      ends[depth] = members ? members.starts[group + 1]! : relation.size;
      this.read(depth);
    }
    return true;
  }

  has(answer: Int32Array): boolean {
    this.memory.meter.spend(this.bags.length);
    return this.bags.every(({ relation, byTuple }) => byTuple!.find(answer, relation.order) !== ABSENT);
  }

  private read(depth: number): void {
    const { relation, members } = this.bags[depth]!;
    const { order } = relation;
    const { columns } = relation.rows;
    const row = members ? members.rows[this.positions[depth]!]! : this.positions[depth]!;
    for (let at = 0; at < order.length; at++) this.binding[order[at]!] = columns[at]![row]!;
    this.memory.meter.spend(1);
  }
}
