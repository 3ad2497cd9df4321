import type { VertexSet } from "#hypergraph";
import { vectorOfValues } from "#values";
import type { MemoryLeaf } from "../leaf/finish.js";
import { type Attribute, MemoryRelation } from "../relations/rows.js";
import type { RunMemory } from "../relations/run-memory.js";
import { countOfMatches } from "./counts.js";

// About what a group takes here, and again in the map of `merge`.
const BYTES_PER_GROUP = 64;
const STEPS_PER_MERGE = 20;

/** A count for each tuple of ids. */
export class GroupCounts {
  private readonly ids: number[] = [];
  private readonly counts: bigint[] = [];
  private readonly rowOf = new Map<string, number>();

  constructor(
    private readonly memory: RunMemory,
    private readonly variables: readonly number[],
    private readonly attributeOf: (variable: number) => Attribute,
  ) {}

  /** For a group that comes only once. */
  add(ids: readonly number[], count: bigint): void {
    this.memory.meter.hold(BYTES_PER_GROUP);
    this.memory.meter.spend(1);
    this.ids.push(...ids);
    this.counts.push(count);
  }

  /** For a group that may have been merged before. */
  merge(ids: readonly number[], count: bigint): void {
    const key = ids.join();
    const row = this.rowOf.get(key);
    this.memory.meter.spend(STEPS_PER_MERGE);
    if (row !== undefined) {
      this.counts[row]! += count;
      return;
    }
    this.memory.meter.hold(BYTES_PER_GROUP);
    this.rowOf.set(key, this.counts.length);
    this.add(ids, count);
  }

  /** It leaves out the groups that have come to zero. */
  toLeaf(bags: readonly VertexSet[], divisor: bigint): MemoryLeaf {
    const { memory, variables, ids, counts } = this;
    const kept = [...counts.keys()].filter((row) => counts[row] !== 0n);
    const columns = variables.map((_, at) => {
      const column = memory.integers(kept.length);
      for (let row = 0; row < kept.length; row++) column[row] = ids[kept[row]! * variables.length + at]!;
      return column;
    });
    const count = vectorOfValues(
      "number",
      kept.map((row) => countOfMatches(counts[row]! / divisor)),
    );
    const attributes = variables.map((variable, at) => this.attributeOf(variable).withIds(columns[at]!));
    return {
      bags,
      count: BigInt(kept.length),
      groups: { relation: MemoryRelation.of(memory, variables, attributes, kept.length), count },
    };
  }
}
