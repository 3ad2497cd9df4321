import type { GraphPattern } from "#planner";
import type { MemoryRelation } from "../relations/rows.js";
import { type CandidateLink, Candidates } from "./candidates.js";
import type { Graph } from "./graph.js";
import { type GraphData, NONE, type VertexConstraint } from "./plan.js";

/** What a pattern's variables ask of each other, in one graph. The tables have a row and a column for each variable. */
export interface Ties {
  readonly pattern: GraphPattern<MemoryRelation>;
  readonly data: GraphData;
  readonly variables: readonly number[];
  /** What the vertex of the row's variable asks of the column's, besides differing. */
  readonly constraints: readonly (readonly (readonly VertexConstraint[])[])[];
  /** Whether the relations alone let the two take the same vertex. */
  readonly mayMeet: readonly (readonly boolean[])[];
  /** That a variable is among its candidates, unless those say little. */
  readonly candidates: readonly (VertexConstraint | undefined)[];
  readonly candidateCounts: readonly number[];
  /** That a variable is any vertex. */
  readonly anything: VertexConstraint;
}

export async function tiesOf(graph: Graph, pattern: GraphPattern<MemoryRelation>): Promise<Ties> {
  const variables = [...pattern.roles.keys()];
  const constraints = variables.map((from) =>
    variables.map((to): VertexConstraint[] => {
      const kind = pattern.isLess(from, to) ? "greater" : pattern.isLess(to, from) ? "less" : undefined;
      return kind ? [{ kind, variable: from, bitmaps: NONE }] : [];
    }),
  );
  const mayMeet = variables.map(() => variables.map(() => true));
  const candidates = new Candidates(graph, variables.length);
  const links: CandidateLink[] = [];
  const labelled = new Set<number>();

  for (const [at, relation] of [...pattern.relations, ...pattern.absent].entries()) {
    const kind = at < pattern.relations.length ? "in" : "out";
    const [first, second] = relation.order;
    if (first === undefined) continue;
    if (second === undefined) {
      candidates.restrict(relation);
      labelled.add(first);
      continue;
    }
    const { forward, backward, hasLoops } = await graph.adjacencyOf(relation.rows);
    for (const link of [
      { from: first, to: second, bitmaps: forward },
      { from: second, to: first, bitmaps: backward },
    ]) {
      const { from, to, bitmaps } = link;
      const known = constraints[from]![to]!;
      if (known.some((other) => other.kind === kind && other.bitmaps === bitmaps)) continue;
      known.unshift({ kind, variable: from, bitmaps });
      if (kind === "in") links.push(link);
      if (kind === "in" && !hasLoops) mayMeet[from]![to] = false;
    }
  }

  // In one relation without labels, nearly every vertex would stay.
  if (labelled.size > 0 || new Set(links.map(({ bitmaps }) => bitmaps)).size > 2) await candidates.narrow(links);
  const candidateCounts = variables.map((variable) => candidates.count(variable));
  const among = (members: Int32Array): VertexConstraint => ({
    kind: "in",
    variable: variables.length,
    bitmaps: graph.keep(members),
  });
  const selective = variables.filter((each) => labelled.has(each) || candidateCounts[each]! < graph.size / 2);
  for (const one of selective) {
    for (const other of selective) mayMeet[one]![other] &&= candidates.overlap(one, other);
  }
  const isOrdered = variables.some((one) => variables.some((other) => pattern.isLess(one, other)));
  return {
    pattern,
    data: {
      variables: variables.length,
      vertices: graph.size,
      bitmaps: graph.bitmaps,
      ranks: isOrdered ? graph.ids : new Int32Array(0),
    },
    variables,
    constraints,
    mayMeet,
    candidates: variables.map((each) => (selective.includes(each) ? among(candidates.members(each)) : undefined)),
    candidateCounts,
    anything: among(graph.memory.positions(graph.size)),
  };
}

/** Whether an atom offers one variable's neighbours to the other. */
export function areLinked({ constraints }: Ties, from: number, to: number): boolean {
  return constraints[from]![to]!.some(({ kind }) => kind === "in");
}

export function tiesTo(ties: Ties, variable: number, others: readonly number[]): number {
  return others.filter((other) => areLinked(ties, variable, other)).length;
}

/** Whether the two differ in every answer. */
export function alwaysDiffer({ pattern, mayMeet }: Ties, one: number, other: number): boolean {
  return pattern.isApart(one, other) || !mayMeet[one]![other];
}
