import { type Atom, Deadline, type DegreeConstraint, type Query, type StopOptions } from "#hypergraph";
import {
  entryAt,
  hasAll,
  type PlanBag,
  type PlanJoin,
  type PlanLeaf,
  type PlanNode,
  variablesOfAtom,
} from "../format/plan.js";
import type { ShapedJoin } from "../shape/join.js";
import { fused } from "./fused.js";
import { SOLVER_SECONDS } from "./thresholds.js";

// A power of N is off by far less than this.
const ROUNDING = 1 + 1e-9;
const LEAST_SECONDS = 0.001;

/** The join with a bound on each bag: the polymatroid bound of the atoms below it, under the leaf's statistics. */
export async function withBounds(join: PlanJoin, shaped: ShapedJoin, { signal }: StopOptions): Promise<PlanJoin> {
  const { widths } = await import("#solver");
  const deadline = new Deadline({ signal, timeout: SOLVER_SECONDS });

  const boundOf = async (leaf: PlanLeaf, bag: PlanBag) => {
    const below = atomsBelow(leaf, bag);
    if (below.some((atom) => leaf.statistics?.[atom]?.rows === 0)) return { exponent: 0, tuples: 0 };
    const [only, second] = below;
    const rows = second === undefined && only !== undefined ? leaf.statistics?.[only]?.rows : undefined;
    if (rows && join.N) return { exponent: Math.log(rows) / Math.log(Math.max(2, join.N)), tuples: rows };
    const query = queryOver(below, bag.variables, join, shaped, leaf);
    const timeout = Math.max(deadline.secondsLeft / 4, LEAST_SECONDS);
    const { upper } = (await widths(query, { only: ["polymatroid"], signal, timeout })).polymatroid;
    if (upper === null) return undefined;
    return { exponent: upper, tuples: query.N === undefined ? null : Math.floor(query.N ** upper * ROUNDING) };
  };
  const visit = async (node: PlanNode): Promise<PlanNode> => {
    if (node.kind === "split") return { ...node, light: await visit(node.light), heavy: await visit(node.heavy) };
    const bags: PlanBag[] = [];
    for (const bag of fused(node.bags)) {
      const bound = await boundOf({ ...node, bags }, bag);
      bags.push({ ...bag, ...(bound && { bound }) });
    }
    const bounds = bags.flatMap(({ bound }) => bound ?? []);
    const [bound] = bounds.sort(
      (one, other) => other.exponent - one.exponent || (other.tuples ?? 0) - (one.tuples ?? 0),
    );
    return { ...node, bags, ...(bounds.length === bags.length && { bound }) };
  };
  const negations = [];
  for (const [at, negation] of join.negations.entries())
    negations.push({
      ...negation,
      join: await withBounds(negation.join, entryAt(shaped.negations, at).join, { signal }),
    });
  return { ...join, negations, tree: await visit(join.tree) };
}

function atomsBelow(leaf: PlanLeaf, { atoms, children }: PlanBag): number[] {
  return [...atoms, ...children.flatMap((child) => atomsBelow(leaf, entryAt(leaf.bags, child)))];
}

function queryOver(
  below: readonly number[],
  head: readonly string[],
  join: PlanJoin,
  shaped: ShapedJoin,
  { statistics }: PlanLeaf,
): Query {
  const atMost = (factor: number) => ({ factor, exponent: "0" });
  const variablesAt = (atom: number) => variablesOfAtom(entryAt(join.atoms, atom));
  const atoms = below.map((atom): Atom => {
    const declared = entryAt(shaped.query.atoms, entryAt(shaped.origins, atom)).size;
    const size = statistics ? atMost(entryAt(statistics, atom).rows) : declared;
    return { relation: `R${atom}`, terms: variablesAt(atom).map((name) => ({ kind: "variable", name })), size };
  });
  const measured = below.flatMap((atom) =>
    (statistics?.[atom]?.variables ?? []).flatMap(({ variable, values, degree }): DegreeConstraint[] => [
      { variables: [variable], given: [], bound: atMost(values) },
      { variables: variablesAt(atom).filter((other) => other !== variable), given: [variable], bound: atMost(degree) },
    ]),
  );
  // A declared degree holds in some atom that has its variables, so all of those must be here.
  const declared = (statistics ? [] : shaped.query.degrees)
    .map((each) => ({ ...each, variables: each.variables.map(shaped.nameOf), given: each.given.map(shaped.nameOf) }))
    .filter(({ variables, given }) => {
      const holders = [...join.atoms.keys()].filter((atom) =>
        hasAll(entryAt(join.atoms, atom), [...variables, ...given]),
      );
      return holders.length > 0 && holders.every((atom) => below.includes(atom));
    });
  const degrees = [...measured, ...declared].filter(({ variables }) => variables.length > 0);
  return {
    name: "Q",
    head,
    atoms,
    comparisons: [],
    degrees,
    N: join.N === null ? shaped.query.N : Math.max(2, join.N),
  };
}
