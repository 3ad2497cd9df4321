import type { Meter } from "#planner";
import type { TupleBlock } from "#values";
import { firstFrom } from "../relations/columns.js";
import { ABSENT } from "../relations/hash-table.js";
import { findRanges } from "../relations/probe-index.js";
import type { MarkedLookup } from "./pipeline.js";
import { idReader, Stage } from "./stage.js";

/** Closes a cycle as a generic join does: a probe is one read of a small array. */
export class MarkStage extends Stage {
  /** For each second id, the row that pairs it with the present owner, plus one. */
  private readonly marks: Int32Array;
  private readonly pairOf: (block: TupleBlock) => Int32Array[];
  private readonly owner = Int32Array.of(ABSENT);
  /** The owner's places in the index. */
  private readonly first = new Int32Array(1);
  private readonly end = new Int32Array(1);

  constructor(
    protected override readonly input: Stage,
    private readonly lookup: MarkedLookup,
    private readonly meter: Meter,
  ) {
    super(input, lookup.source);
    this.marks = new Int32Array(lookup.bound);
    this.pairOf = idReader(lookup.pair);
  }

  next(): boolean {
    const { input } = this;
    if (!input.next()) return false;
    const [[owners, others], { count }] = [this.pairOf(input), input];
    let kept = 0;
    for (let start = 0, end = 0; start < count; start = end) {
      if (owners![start] !== this.owner[0]) this.moveTo(owners![start]!);
      // The scan is in rising order of the owners.
      end = firstFrom(owners!, start, count, owners![start]! + 1);
      kept = selectMarked(this.marks, others!, start, end, this.parents, this.rows, kept);
    }
    this.meter.spend(count);
    return this.made(kept, kept === count);
  }

  private moveTo(id: number): void {
    const { owner, first, end } = this;
    this.mark(0);
    owner[0] = id;
    findRanges(this.lookup.index, [owner], 1, first, end);
    this.mark(1);
    this.meter.spend(end[0]! - first[0]!);
  }

  private mark(isSet: number): void {
    const { marks } = this;
    const { index, ids } = this.lookup;
    const members = index.kind === "grouped" ? index.members.rows : undefined;
    for (let place = this.first[0]!, end = this.end[0]!; place < end; place++) {
      const row = members ? members[place]! : place;
      marks[ids[row]!] = isSet * (row + 1);
    }
  }
}

function selectMarked(
  marks: Int32Array,
  ids: Int32Array,
  start: number,
  end: number,
  positions: Int32Array,
  rows: Int32Array,
  kept: number,
): number {
  for (let at = start; at < end; at++) {
    const row = (marks[ids[at]!]! - 1) | 0;
    positions[kept] = at;
    rows[kept] = row;
    kept = (kept + (~row >>> 31)) | 0;
  }
  return kept;
}
