// docs/plans.md says how to execute these. A change that an older reader would get wrong needs a new version.
import type { DerivedTable, Expression, SortKey } from "#hypergraph";

/** All that decides how a query is joined. It is plain JSON. */
export interface WholePlan {
  readonly formatVersion: 1;
  /** Those that have no value yet. */
  readonly parameters: readonly string[];
  /** To be made first, in this order. Atoms read them by name. */
  readonly tables: readonly PlanTable[];
  readonly result: PlanBlock;
}

/** A table for SQL that is more than one join. It holds the rows of its blocks, and then those that are written out. */
export interface PlanTable extends Pick<DerivedTable, "name" | "columns" | "numbering" | "singleWithin"> {
  readonly blocks: readonly PlanBlock[];
  readonly rows: readonly (readonly Expression[])[];
}

/** One SELECT. */
export interface PlanBlock {
  readonly name: string;
  /** Its join, as a rule for people to read. */
  readonly query: string;
  /** Each answer counts as often as the sum of its terms' coefficients, over the divisor. Only an inversion has several. */
  readonly terms: readonly { readonly coefficient: number; readonly join: PlanJoin }[];
  readonly divisor: number;
  readonly select: PlanSelect;
}

/** What SQL does with the answers. */
export interface PlanSelect {
  readonly columns: readonly { readonly name: string; readonly expression: Expression }[];
  readonly groupBy: readonly Expression[];
  readonly having?: Expression;
  readonly distinct: boolean;
  readonly orderBy: readonly SortKey[];
  readonly offset?: Expression;
  readonly limit?: Expression;
}

/** Atoms and conditions, and the tree that says how to find their answers. */
export interface PlanJoin {
  readonly atoms: readonly PlanAtom[];
  readonly conditions: readonly Expression[];
  readonly negations: readonly PlanNegation[];
  /** The variables that may be null. There a null equals a null. */
  readonly nullable: readonly string[];
  /** The variables that are read of each answer. */
  readonly outputs: readonly string[];
  /** Whether it matters how often an answer occurs. */
  readonly repeats: boolean;
  /** A `tally` takes one pass up the bags. A `list` also takes one down, to collect the outputs. */
  readonly way: "tally" | "list";
  /** The sum of the atoms' sizes, if there was data. */
  readonly N: number | null;
  readonly tree: PlanNode;
}

/** A column's name, or its position from 0 if the names are unknown. */
export type PlanColumn = string | number;

/** One use of a table. */
export interface PlanAtom {
  readonly table: string;
  readonly schema?: string;
  /** ClickHouse's FINAL. */
  readonly final?: boolean;
  /** The table also holds each row with these two columns swapped, unless they are the same. */
  readonly undirected?: readonly PlanColumn[];
  readonly filters: readonly Expression<PlanColumn>[];
  readonly columns: readonly { readonly column: PlanColumn; readonly variable: string }[];
  /** Rows that agree on these columns count once. */
  readonly distinct: boolean;
}

/** It drops the tuples that agree with an answer of a join. */
export interface PlanNegation {
  readonly join: PlanJoin;
  readonly keys: readonly NegationKey[];
  /** That of NOT IN, where a null on either side agrees with anything. */
  readonly compared?: NegationKey;
}

export interface NegationKey {
  readonly outer: string;
  readonly inner: string;
  /** A null agrees with a null. Without it, with nothing. */
  readonly matchesNull?: boolean;
}

/** A part of the answers. */
export type PlanNode = PlanSplit | PlanLeaf;

/** A value of `key` is heavy if the atom has more than `threshold` distinct tuples of `variables` with it. */
export interface PlanSplit {
  readonly kind: "split";
  readonly key: readonly string[];
  readonly atom: number;
  readonly variables: readonly string[];
  readonly threshold: number;
  /** How many there were in the data. */
  readonly heavyKeys: number;
  readonly light: PlanNode;
  readonly heavy: PlanNode;
}

/** Positions in the join's lists. */
export interface PlanTests {
  readonly conditions: readonly number[];
  readonly negations: readonly number[];
}

/** One tree decomposition. Its own tests are made on whole answers. */
export interface PlanLeaf extends PlanTests {
  readonly kind: "leaf";
  /** Children first, so the last is the root. */
  readonly bags: readonly PlanBag[];
  /** Of the rows of each atom that reach this leaf, if there was data. */
  readonly statistics?: readonly AtomStatistics[];
  /** The largest among its bags. */
  readonly bound?: PlanBound;
}

export interface AtomStatistics {
  readonly rows: number;
  /** For each variable that joins: how many values it has, and the most rows that share one. */
  readonly variables: readonly { readonly variable: string; readonly values: number; readonly degree: number }[];
}

/** Its lists of numbers are positions: among the leaf's bags for `children`, and else in the join's lists. */
export interface PlanBag extends PlanTests {
  /** In the order of the loops that would walk it. */
  readonly variables: readonly string[];
  readonly atoms: readonly number[];
  readonly children: readonly number[];
  /** The variables that it passes on. */
  readonly kept: readonly string[];
  /** Tuples that agree on those are worth merging into one. */
  readonly merges: boolean;
  /** It only tells which tuples of those there are, and not in how many ways. */
  readonly exists: boolean;
  /** About how many tuples it had in the data. */
  readonly tuples: number | null;
  readonly bound?: PlanBound;
}

/** On the distinct tuples. The exponent is of N. */
export interface PlanBound {
  readonly exponent: number;
  readonly tuples: number | null;
}

export const blocksOf = ({ tables, result }: WholePlan): PlanBlock[] => [
  ...tables.flatMap(({ blocks }) => blocks),
  result,
];

/** Those of all blocks and terms, and of their negations. */
export function joinsOf(plan: WholePlan): PlanJoin[] {
  const within = (join: PlanJoin): PlanJoin[] => [join, ...join.negations.flatMap((negation) => within(negation.join))];
  return blocksOf(plan).flatMap(({ terms }) => terms.flatMap(({ join }) => within(join)));
}

export function leavesOf(node: PlanNode): PlanLeaf[] {
  return node.kind === "leaf" ? [node] : [...leavesOf(node.light), ...leavesOf(node.heavy)];
}

export const keysOf = ({ keys, compared }: Pick<PlanNegation, "keys" | "compared">): NegationKey[] =>
  compared ? [...keys, compared] : [...keys];

export const variablesOfAtom = ({ columns }: PlanAtom): string[] => columns.map(({ variable }) => variable);

export const hasAll = (atom: PlanAtom, variables: readonly string[]): boolean =>
  variables.every((variable) => variablesOfAtom(atom).includes(variable));

/** The entry of a list that a plan names by its position. */
export function entryAt<Entry>(list: readonly Entry[], position: number): Entry {
  const entry = list[position];
  if (entry === undefined) throw new Error(`the plan names the entry ${position}, of ${list.length}`);
  return entry;
}
