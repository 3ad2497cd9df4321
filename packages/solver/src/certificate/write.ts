import {
  CERTIFIED,
  type Certificate,
  type CertifiedName,
  type Claim,
  type EmbeddingProof,
  formatFor,
  type LowerBound,
  type Polymatroid,
  type ProvedPart,
  type StatedLemma,
} from "#checker";
import { fraction, namesOf, type Query, type VertexSet, variablesIn, withoutEqualities } from "#hypergraph";
import type { UpdateEvidence, WidthTask } from "../calculation/task.js";
import { addedNames } from "../calculation/updates.js";
import type { Problem } from "../problem/problem.js";
import type { AnyWidthName } from "../problem/width-names.js";
import type { Witness } from "../problem/witness.js";
import { lemmasUnder } from "../proof/lemma.js";
import type { Link, Proof, ProofTerm } from "../proof/proof.js";
import type { Argument, Ceiling, EmbeddingCases, Floor, ProvedInterval } from "../proof/proved-interval.js";

const text = (numerator: number, denominator: number) => fraction(numerator, denominator).toFraction();

export function certificateOf(
  query: Query,
  problem: Problem,
  tasks: ReadonlyMap<AnyWidthName, WidthTask>,
): Certificate {
  const { graph, unit } = problem;
  const names = (set: VertexSet) => namesOf(graph, set);
  const bounds = ({ low, high }: { low: number; high: number }) => ({
    bound: text(high, unit),
    ...(low === high ? {} : { boundAbove: text(low, unit) }),
  });
  const moments = problem.moments
    .flatMap((pair) => pair.moments)
    .sort((a, b) => a.position - b.position)
    .map(({ stated: { left, right, p, q }, ...units }) => ({
      left: names(left),
      right: names(right),
      p: p.toFraction(),
      q: q.toFraction(),
      ...bounds(units),
    }));
  const claims = CERTIFIED.flatMap((width) => {
    const task = tasks.get(width);
    return task && isWorthClaiming(width, task, tasks.get("subw")) ? [claimOf(width, task)] : [];
  });
  const needs = [
    graph.heads ? 3 : 1,
    moments.length > 0 ? 2 : 1,
    ...claims.map(({ width }) => formatFor(width)),
  ] as const;
  const heads = graph.heads?.map((head, at) => ({ name: query.heads?.[at]?.name ?? "", variables: names(head) }));
  return {
    formatVersion: needs.includes(3) ? 3 : needs.includes(2) ? 2 : 1,
    name: query.name,
    free: names(graph.free),
    ...(heads && { heads }),
    atoms: withoutEqualities(query).atoms.map(({ relation, terms }) => ({ relation, variables: variablesIn(terms) })),
    comparisons: graph.edges.slice(query.atoms.length).map(names),
    statistics: problem.statistics.map(({ given, all, source, ...units }) => ({
      variables: names(all ^ given),
      given: names(given),
      ...bounds(units),
      ...(source.kind === "size" ? { atom: source.position } : {}),
    })),
    ...(moments.length > 0 ? { moments } : {}),
    claims,
  };
}

/** The lower bound of subw holds of #subw too. So a claim of #subw, which needs format 2, is made only if it says more. */
function isWorthClaiming(width: CertifiedName, { inapplicable, interval }: WidthTask, subw?: WidthTask): boolean {
  if (inapplicable !== undefined) return false;
  return width !== "sharp-subw" || !subw || interval.lower > subw.interval.lower + 1e-7;
}

function claimOf(width: CertifiedName, { problem, unbounded, interval, updates }: WidthTask): Claim {
  if (updates) return claimUnderUpdates(width, interval, updates);
  if (unbounded !== 0n) return { width, unbounded: namesOf(problem.graph, unbounded) };
  const lower = lowerBoundOf(problem, interval.floor);
  const parts = interval.ceilings && partsOf(problem, interval.ceilings);
  return parts ? { width, lower, upper: { value: interval.upper.toFraction(), parts } } : { width, lower };
}

function claimUnderUpdates(
  width: CertifiedName,
  interval: ProvedInterval,
  { plain, worst, orders }: UpdateEvidence,
): Claim {
  const lower = { ...lowerBoundOf((worst ?? plain).problem, interval.floor), ...(worst && { order: worst.order }) };
  const claim = { width, added: addedNames(plain.problem), lower };
  const [value, { ceilings }] = [interval.upper.toFraction(), plain.interval];
  if (!orders) return ceilings ? { ...claim, upper: { value, parts: partsOf(plain.problem, ceilings) } } : claim;
  const proofs = orders.map((each) => ({ order: each.order, parts: partsOf(each.problem, each.ceilings) }));
  return { ...claim, upper: { value, parts: [], orders: proofs } };
}

function partsOf(problem: Problem, ceilings: readonly Ceiling[]): ProvedPart[] {
  return ceilings.flatMap(({ argument }) => (argument ? [partOf(problem, argument)] : []));
}

function lowerBoundOf(problem: Problem, { value, within, witnesses }: Floor): LowerBound {
  const polymatroids = witnesses.map((witness) => polymatroidOf(problem, witness));
  return { value: value.toFraction(), within: namesOf(problem.graph, within), polymatroids };
}

function polymatroidOf({ graph }: Problem, witness: Witness): Polymatroid {
  const over = (numerator: number) => text(numerator, witness.denominator);
  if ("steps" in witness) {
    return {
      steps: witness.steps.map(({ set, weight }) => ({ variables: namesOf(graph, set), weight: over(weight) })),
    };
  }
  return {
    variables: witness.variables.map((vertex) => graph.vertices[vertex] ?? ""),
    values: witness.values.map(over),
  };
}

function partOf({ graph, unit }: Problem, argument: Argument): ProvedPart {
  const { part } = argument;
  const groups = part.groups.map((group) => namesOf(graph, group));
  const vertices = groups.map(([first = ""]) => first);
  const names = (set: VertexSet | number) => namesOf({ vertices }, BigInt(set));
  const conditional = ({ given, all }: Link) => ({ variables: names(all & ~given), given: names(given) });
  const term = ({ set, plus }: { set: ProofTerm["set"] | number; plus: number }) => ({
    variables: names(set),
    plus: text(plus, unit),
  });
  const shannon = ({ terms, statistics, moments = [], chains }: Proof): StatedLemma => ({
    terms: terms.map(([times, each]) => ({ times, ...term(each) })),
    statistics: statistics.map(([times, statistic]) => ({ times, statistic })),
    ...(moments.length > 0
      ? {
          moments: moments.map(([times, { moment }]) => ({
            times: times * moment.weights[0],
            moment: moment.position,
          })),
        }
      : {}),
    inequalities: chains.map(([times, { set, links }]) => ({
      times,
      variables: names(set),
      links: links.map(conditional),
    })),
  });
  const statistics = part.statistics.map((statistic) => ({ ...conditional(statistic), from: statistic.from }));
  const header = { bag: namesOf(graph, part.bag), groups, statistics };
  if ("proof" in argument) return { ...header, symmetries: [], lemmas: [shannon(argument.proof)] };
  const cases = (proof: EmbeddingCases): EmbeddingProof =>
    "sizes" in proof
      ? { count: proof.count, statistics: proof.sizes.map(([times, statistic]) => ({ times, statistic })) }
      : {
          separator: names(proof.separator),
          cases: proof.cases.map((each) => ({ side: names(each.side), proof: cases(each.proof) })),
        };
  if ("embeddings" in argument)
    return { ...header, symmetries: [], lemmas: [], embeddings: cases(argument.embeddings) };

  const positions = new Map([...lemmasUnder(argument.lemma)].map((lemma, position) => [lemma, position]));
  const used = new Map<number, number>();
  const positionOfSymmetry = (symmetry: number) => used.get(symmetry) ?? used.set(symmetry, used.size).size - 1;
  const lemmas = [...positions.keys()].map((lemma): StatedLemma => {
    if ("proof" in lemma) return shannon(lemma.proof);
    const branches = lemma.branches.map(({ bag, instance }) => ({
      bag: names(bag),
      lemma: positions.get(instance.lemma) ?? 0,
      ...(instance.symmetry === 0 ? {} : { symmetry: positionOfSymmetry(instance.symmetry) }),
    }));
    return { terms: lemma.terms.map(term), branches };
  });
  const symmetries = [...used.keys()].map(
    (symmetry) => argument.symmetries[symmetry]?.map((to) => vertices[to] ?? "") ?? [],
  );
  return { ...header, symmetries, lemmas };
}
