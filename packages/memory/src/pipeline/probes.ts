// The three ways to join one more relation: look up each tuple's one partner, expand it by all its partners, or fold
// them into totals. Every loop does one thing for a whole block, so that the processor waits for many misses at once.

import type { Meter } from "#planner";
import {
  BLOCK_ROWS,
  copyInto,
  countFrom,
  gatherInto,
  type Kernelled,
  type TupleBlock,
  type VectorCompiler,
} from "#values";
import { BEYOND_ALL } from "../generic-join/bounds.js";
import { findRows, type IdTable } from "../relations/key-table.js";
import { findRanges, type ProbeIndex } from "../relations/probe-index.js";
import type { Probe, RangeTotal } from "./pipeline.js";
import { combinedTotals, totalBetween } from "./segment-tree.js";
import { idReader, newPositions, Stage, UNROLLED } from "./stage.js";
import { totalBelow, type WaveletSums } from "./wavelet.js";

export function probeStage(input: Stage, probe: Probe, meter: Meter, compiler: VectorCompiler): Stage {
  if (probe.index.kind === "unique") return new LookupStage(input, probe, probe.index, meter);
  const partners = new Partners(input, probe, meter, compiler);
  if (probe.across) return new CrossStage(input, probe, partners, meter);
  return probe.totals ? new FoldStage(input, probe, partners) : new ExpandStage(input, probe, partners, meter);
}

class LookupStage extends Stage {
  private readonly keyOf: (block: TupleBlock) => Int32Array[];

  constructor(
    protected override readonly input: Stage,
    probe: Probe,
    private readonly index: ProbeIndex & { kind: "unique" },
    private readonly meter: Meter,
  ) {
    super(input, probe.source);
    this.keyOf = idReader(probe.key);
  }

  next(): boolean {
    const { input, parents, rows } = this;
    const { table } = this.index;
    if (!input.next()) return false;
    const [key, { count }] = [this.keyOf(input), input];
    this.meter.spend(count);
    if (table.kind !== "by id") findRows(table, key, 0, count, rows);
    const found =
      table.kind === "by id" ? selectById(table, key[0]!, count, parents, rows) : keepPresent(rows, count, parents);
    return this.made(found, found === count);
  }
}

/** Lists the positions of the ids that the table has, with their rows, and gives their number. */
function selectById(
  { slots, least }: IdTable,
  ids: Int32Array,
  count: number,
  positions: Int32Array,
  rows: Int32Array,
): number {
  const span = slots.length;
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const slot = (ids[at]! - least) | 0;
    if (slot >>> 0 >= span) continue;
    const row = (slots[slot]! - 1) | 0;
    positions[kept] = at;
    rows[kept] = row;
    kept = (kept + (~row >>> 31)) | 0;
  }
  return kept;
}

function keepPresent(rows: Int32Array, count: number, positions: Int32Array): number {
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const row = rows[at]!;
    positions[kept] = at;
    rows[kept] = row;
    kept = (kept + (~row >>> 31)) | 0;
  }
  return kept;
}

/** Finds, for each tuple of a block, the places in the index from which and up to which its partners stand. */
class Partners {
  readonly firsts = newPositions();
  readonly ends = newPositions();
  /** The places of the one value that `!=` takes out of each range. */
  readonly hole: { readonly firsts: Int32Array; readonly ends: Int32Array } | undefined;
  private readonly keyOf: (block: TupleBlock) => Int32Array[];
  private readonly comparedOf: (block: TupleBlock) => Int32Array[];
  private readonly bisections: readonly Bisection[];

  constructor(
    private readonly input: Stage,
    private readonly probe: Probe,
    private readonly meter: Meter,
    compiler: VectorCompiler,
  ) {
    const { comparisons = [], tests = [] } = probe.range ?? {};
    this.keyOf = idReader(probe.key);
    this.comparedOf = idReader(comparisons.map(({ other }) => other));
    this.bisections = tests.map(
      ({ condition, rises }) => new Bisection(input, probe, compiler.compileTest(condition), rises),
    );
    this.hole = comparisons.some(({ operator }) => operator === "!=")
      ? { firsts: newPositions(), ends: newPositions() }
      : undefined;
  }

  find(): void {
    const { input, firsts, ends, hole } = this;
    const { index, range } = this.probe;
    const { count } = input;
    const key = this.keyOf(input);
    this.meter.spend(count);
    if (index.kind !== "unique") findRanges(index, key, count, firsts, ends);
    if (!range) return;

    const others = this.comparedOf(input);
    for (const [at, { operator }] of range.comparisons.entries()) {
      if (operator[0] === ">") searchAll(range.ids, firsts, ends, others[at]!, +(operator === ">"), count, firsts);
      if (operator[0] === "<") searchAll(range.ids, firsts, ends, others[at]!, +(operator === "<="), count, ends);
    }
    for (const bisection of this.bisections) this.meter.spend(bisection.narrow(firsts, ends));
    this.meter.spend(count * range.comparisons.length);
    if (!hole) return;
    const unequal = others[range.comparisons.findIndex(({ operator }) => operator === "!=")]!;
    searchAll(range.ids, firsts, ends, unequal, 0, count, hole.firsts);
    searchAll(range.ids, hole.firsts, ends, unequal, 1, count, hole.ends);
  }
}

/** In each range, the first place that holds at least the wanted id plus `gap`. Only its length decides a branch. */
function searchAll(
  ids: Int32Array,
  firsts: Int32Array,
  ends: Int32Array,
  wanted: Int32Array,
  gap: number,
  count: number,
  found: Int32Array,
) {
  for (let at = 0; at < count; at++) {
    const id = (wanted[at]! + gap) | 0;
    let low = firsts[at]!;
    for (let length = (ends[at]! - low) | 0; length > 0; ) {
      const half = length >> 1;
      low = (low + ((length - half) & ((ids[low + half]! - id) >> 31))) | 0;
      length = half;
    }
    found[at] = low;
  }
}

/** Searches all of a block's ranges at once for the place where a test turns. Its own block pairs each with a guess. */
class Bisection extends Stage {
  private readonly lows = newPositions();
  private readonly highs = newPositions();
  private readonly members: Int32Array;

  constructor(
    input: TupleBlock,
    probe: Probe,
    private readonly test: Kernelled,
    private readonly rises: boolean,
  ) {
    super(input, probe.source);
    this.members = (probe.index as ProbeIndex & { kind: "grouped" }).members.rows;
  }

  /** Gives the number of tests that it made. */
  narrow(firsts: Int32Array, ends: Int32Array): number {
    const { lows, highs, parents } = this;
    const { count } = this.input;
    const [before, past] = [this.tuples, +this.rises];
    copyInto(lows, 0, firsts, 0, count);
    copyInto(highs, 0, ends, 0, count);
    for (countFrom(parents, 0, count), this.count = count; this.next(); ) {
      const truths = this.test.evaluate(this);
      for (let at = 0; at < this.count; at++) {
        const parent = parents[at]!;
        const middle = (lows[parent]! + highs[parent]!) >>> 1;
        if (+(truths[at] === 1) === past) highs[parent] = middle;
        else lows[parent] = middle + 1;
      }
    }
    copyInto(this.rises ? firsts : ends, 0, lows, 0, count);
    return this.tuples - before;
  }

  /** Keeps the tuples whose search goes on, each with the row in the middle of what is left. */
  next(): boolean {
    const { lows, highs, parents, rows, members } = this;
    let open = 0;
    for (let at = 0; at < this.count; at++) {
      const parent = parents[at]!;
      if (lows[parent]! >= highs[parent]!) continue;
      parents[open] = parent;
      rows[open++] = members[(lows[parent]! + highs[parent]!) >>> 1]!;
    }
    return this.made(open) && open > 0;
  }
}

class ExpandStage extends Stage {
  /** So many of the input's tuples have had all their partners. */
  private expanded = 0;
  private waiting = 0;
  private readonly members: Int32Array | undefined;

  constructor(
    protected override readonly input: Stage,
    private readonly probe: Probe,
    private readonly partners: Partners,
    private readonly meter: Meter,
  ) {
    super(input, probe.source);
    this.members = probe.index.kind === "grouped" ? probe.index.members.rows : undefined;
  }

  next(): boolean {
    if (this.expanded === this.waiting) {
      if (!this.input.next()) return false;
      this.partners.find();
      [this.expanded, this.waiting] = [0, this.input.count];
    }
    const count = this.expand();
    if (this.members) gatherInto(this.rows, this.members, this.rows, 0, count);
    this.meter.spend(count);
    return this.made(count);
  }

  private expand(): number {
    const { rows, parents, waiting } = this;
    const { firsts, ends } = this.partners;
    const capacity = this.capacity(this.probe.isBestFirst);
    let parent = this.expanded;
    let filled = 0;
    for (; parent < waiting; parent++) {
      const first = firsts[parent]!;
      const wanted = ends[parent]! - first;
      const taken = Math.min(wanted, capacity - filled);
      for (let at = 0; at < UNROLLED || at < taken; at++) {
        rows[filled + at] = first + at;
        parents[filled + at] = parent;
      }
      filled += taken;
      if (taken === wanted) continue;
      firsts[parent] = first + taken;
      break;
    }
    this.expanded = parent;
    return filled;
  }
}

class FoldStage extends Stage {
  private readonly totals: readonly RangeTotal[];

  constructor(
    protected override readonly input: Stage,
    probe: Probe,
    private readonly partners: Partners,
  ) {
    super(input, probe.source);
    this.totals = probe.totals!;
    countFrom(this.rows, 0, BLOCK_ROWS);
  }

  next(): boolean {
    const { input, parents, partners } = this;
    if (!input.next()) return false;
    partners.find();
    const { firsts, ends, hole } = partners;
    const { firsts: from, ends: to } = hole ?? { firsts: ends, ends };
    let kept = 0;
    for (let at = 0; at < input.count; at++) {
      parents[kept] = at;
      kept += +(ends[at]! - firsts[at]! > to[at]! - from[at]!);
    }
    for (const { tree, output } of this.totals) {
      for (let at = 0; at < kept; at++) {
        const parent = parents[at]!;
        output[at] = tree
          ? combinedTotals(
              tree.kind,
              totalBetween(tree, firsts[parent]!, from[parent]!),
              totalBetween(tree, to[parent]!, ends[parent]!),
            )
          : from[parent]! - firsts[parent]! + ends[parent]! - to[parent]!;
      }
    }
    return this.made(kept, kept === input.count);
  }
}

/** A fold under two inequalities. The first leaves a range of the partners, and a wavelet matrix does the second. */
class CrossStage extends Stage {
  private readonly comparedOf: (block: TupleBlock) => Int32Array[];

  constructor(
    protected override readonly input: Stage,
    private readonly probe: Probe,
    private readonly partners: Partners,
    private readonly meter: Meter,
  ) {
    super(input, probe.source);
    this.comparedOf = idReader(probe.across!.comparisons.map(({ other }) => other));
    countFrom(this.rows, 0, BLOCK_ROWS);
  }

  next(): boolean {
    const { input, parents, partners } = this;
    const { totals = [], across } = this.probe;
    const { comparisons, wavelet } = across!;
    if (!input.next()) return false;
    partners.find();
    const others = this.comparedOf(input);
    let kept = 0;
    for (let at = 0; at < input.count; at++) {
      // Null is 0, and passes no comparison.
      let low = 1;
      let high = BEYOND_ALL;
      for (let one = 0; one < comparisons.length; one++) {
        const { operator } = comparisons[one]!;
        if (operator[0] === ">") low = Math.max(low, others[one]![at]! + +(operator === ">"));
        else high = Math.min(high, others[one]![at]! + +(operator === "<="));
      }
      const count = low < high ? this.totalOf(undefined, at, low, high) : 0;
      if (count === 0) continue;
      for (const { sums, output } of totals) output[kept] = sums ? this.totalOf(sums, at, low, high) : count;
      parents[kept++] = at;
    }
    this.meter.spend(input.count * wavelet.zeros.length);
    return this.made(kept, kept === input.count);
  }

  private totalOf(sums: WaveletSums | undefined, at: number, low: number, high: number): number {
    const { wavelet } = this.probe.across!;
    const between = ({ firsts, ends }: { firsts: Int32Array; ends: Int32Array }) =>
      totalBelow(wavelet, sums, firsts[at]!, ends[at]!, high) - totalBelow(wavelet, sums, firsts[at]!, ends[at]!, low);
    return between(this.partners) - (this.partners.hole ? between(this.partners.hole) : 0);
  }
}
