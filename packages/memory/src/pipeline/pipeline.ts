// A probe pipeline takes blocks of tuples from a source, and passes them through operators that narrow, expand or weigh
// them. It is plain data. `stages.ts` runs it, and `run.ts` hands its blocks to a sink.

import type { Operator } from "#hypergraph";
import type { BlockExpression, Slice } from "#values";
import type { Nest } from "../generic-join/levels.js";
import type { Columns } from "../relations/columns.js";
import type { KeyTable } from "../relations/key-table.js";
import type { ProbeIndex } from "../relations/probe-index.js";
import type { Attribute } from "../relations/rows.js";
import type { Leaders } from "./leaders.js";
import type { SegmentTree } from "./segment-tree.js";
import type { Wavelet, WaveletSums } from "./wavelet.js";

export interface Pipeline {
  readonly source: PipelineSource;
  readonly operators: readonly PipelineOperator[];
  /** About how many tuples pass through all its stages. */
  readonly tuples: number;
}

/** It is source 0 of the blocks. */
export type PipelineSource =
  | {
      readonly kind: "scan";
      readonly size: number;
      /** The order in which to read the rows. */
      readonly order?: Int32Array;
      readonly isBestFirst?: boolean;
      /** A rising id for each place in that order. No morsel parts two that are equal. */
      readonly clusters?: Int32Array;
    }
  /** A generic join, which writes each block's ids and weights to these arrays. */
  | { readonly kind: "loops"; readonly nest: Nest; readonly columns: Columns; readonly weights?: Float64Array };

export type PipelineOperator =
  | { readonly kind: "filter"; readonly conditions: readonly BlockExpression[] }
  | { readonly kind: "absent"; readonly key: readonly Slice[]; readonly table: KeyTable }
  | Probe
  | MarkedLookup
  | Pruning;

/** Joins one more relation, whose rows become a source of the blocks. */
export interface Probe {
  readonly kind: "probe";
  readonly source: number;
  /** The ids to look for. */
  readonly key: readonly Slice[];
  readonly index: ProbeIndex;
  readonly range?: RowRange;
  readonly isBestFirst?: boolean;
  /** In place of a tuple for each partner, it gives one tuple with these totals over all of them. */
  readonly totals?: readonly RangeTotal[];
  /** The totals are only over the partners whose second variable, which stands on the left, passes these comparisons. */
  readonly across?: { readonly wavelet: Wavelet; readonly comparisons: RowRange["comparisons"] };
}

/** Finds the one row of a pair of ids. The first stays over many tuples, so its partners are marked in an array. */
export interface MarkedLookup {
  readonly kind: "marks";
  readonly source: number;
  readonly pair: readonly Slice[];
  /** On the first id. */
  readonly index: Exclude<ProbeIndex, { kind: "unique" }>;
  /** The second id of each row. Every second id is below `bound`. */
  readonly ids: Int32Array;
  readonly bound: number;
}

/** Conditions that leave a range of a key's rows, which stand in the order of one variable. */
export interface RowRange {
  /** That variable's id at each place in the index. */
  readonly ids: Int32Array;
  /** It stands on the left of each. None is `=`, and only under `totals` may one be `!=`. */
  readonly comparisons: readonly { readonly operator: Operator; readonly other: Slice }[];
  /** Each holds from some place on if it `rises`, and else up to some place. */
  readonly tests: readonly { readonly condition: BlockExpression; readonly rises: boolean }[];
}

export interface RangeTotal {
  /** Without either, the partners are counted. */
  readonly tree?: SegmentTree;
  readonly sums?: WaveletSums;
  /** The total for each tuple of the block. */
  readonly output: Float64Array;
}

/** Drops the tuples that cannot be among the best. */
export interface Pruning {
  readonly kind: "prune";
  /** The most that a tuple's scores can become. The first score counts first, and higher is better. */
  readonly scores: readonly BlockExpression[];
  readonly leaders: Leaders;
  /** The scores are those of whole answers. */
  readonly isLast: boolean;
}

/** Ids as an input of expressions. Id 0 is a number like any other there. */
export function idSlice({ idsInPlace: { ids, through }, column }: Attribute, source: number): Slice {
  return {
    source,
    through,
    vector: { type: "number", scale: 0, least: 0, greatest: column.bound() - 1, hasNull: false, data: ids, base: 0 },
  };
}
