import { type Atom, type Negation, type Query, variablesIn } from "#hypergraph";
import type { VariableTypes } from "../contract/store.js";
import { comparisonOf } from "./distinctions.js";
import { type Pair, Pairs } from "./pairs.js";
import { inversionOf } from "./partitions.js";
import type { Pattern } from "./pattern.js";

/** A simpler query, whose count is one term of a sum. */
export interface InversionTerm {
  readonly query: Query;
  readonly coefficient: bigint;
}

/** What is known of a pattern's variables from the data. */
export interface DataKnowledge {
  readonly types: VariableTypes;
  mayMeet(one: number, other: number): boolean;
}

/** Writes a pattern's count as a sum. Undefined if there is nothing to take apart, or more than `most` terms. */
export function termsOf(pattern: Pattern, known: DataKnowledge, most: number): InversionTerm[] | undefined {
  const { negations = [] } = pattern.parts.rest;
  const missingEdges = negations.filter((negation) => isMissingEdge(negation, pattern, known.types));
  if (missingEdges.length === 0) return mergers(pattern, known, most);
  return 2 ** missingEdges.length <= most ? withEdges(pattern, missingEdges) : undefined;
}

/** The answers without an edge are all, less those with it. */
function withEdges(pattern: Pattern, missing: readonly Negation[]): InversionTerm[] {
  const query = pattern.queryWith(() => true);
  const negations = query.negations?.filter((negation) => !missing.includes(negation));
  let terms: InversionTerm[] = [{ query: { ...query, negations }, coefficient: 1n }];
  for (const { query: negated } of missing) {
    const added = negated.atoms.map((atom): Atom => ({ ...atom, exists: true }));
    terms = terms.flatMap((term) => [
      term,
      { query: { ...term.query, atoms: [...term.query.atoms, ...added] }, coefficient: -term.coefficient },
    ]);
  }
  return terms;
}

/** Whether it negates one atom, over free variables that no atom holds together. */
function isMissingEdge({ query, compared }: Negation, pattern: Pattern, types: VariableTypes): boolean {
  const { atoms, comparisons, predicates = [], negations = [], head } = query;
  const [atom] = atoms;
  if (!atom || compared !== undefined || atoms.length + comparisons.length + predicates.length + negations.length > 1) {
    return false;
  }
  const { catalog, roles, adjacent, variables } = pattern;
  const positions = catalog.positionsOf(atom);
  const fits = atom.terms.every((term, at) => {
    if (term.kind !== "variable") return true;
    const variable = head.includes(term.name) ? variables.numberOf(term.name) : -1;
    const type = catalog.tableOf(atom).shape.types?.[positions[at] ?? -1];
    return variable >= 0 && roles[variable] !== "hidden" && types[variable] === type;
  });
  return fits && !adjacent.joinsAll(variablesIn(atom.terms).map(variables.numberOf));
}

/** Möbius inversion: plain queries in which some of the variables that must differ are merged. */
export function mergers(
  pattern: Pattern,
  { types, mayMeet }: DataKnowledge,
  most: number,
): InversionTerm[] | undefined {
  const { roles, apart, parts } = pattern;
  const isInverted = ([one, other]: Pair) =>
    types[one] === types[other] &&
    [one, other].every((variable) => roles[variable] !== "hidden") &&
    [one, other].some((variable) => roles[variable] === "counted");
  const inverted = pattern.crossing.filter((pair) => isInverted(pair) || !mayMeet(...pair));
  if (inverted.length === 0) return undefined;
  const dropped = Pairs.bothWays(inverted);
  const plain = pattern.queryWith((one, other) => !dropped.has(one, other));
  const mayMerge = (one: number, other: number) =>
    mayMeet(one, other) && (dropped.has(one, other) || !apart.has(one, other));
  const pairs = inverted.filter((pair) => mayMeet(...pair));
  return inversionOf(roles.length, pairs, mayMerge, most)?.map(({ leaders, coefficient }) => {
    const merged = leaders.flatMap((leader, at) => (leader === at ? [] : comparisonOf(parts.names, [leader, at], "=")));
    return { query: { ...plain, comparisons: [...plain.comparisons, ...merged] }, coefficient: BigInt(coefficient) };
  });
}
