import {
  fraction,
  membersOf,
  PrimalGraph,
  pieceSpace,
  singleton,
  symmetriesOf,
  unionOf,
  type VertexSet,
  type Work,
} from "#hypergraph";
import type { Mask, MaskedPart } from "../problem/masks.js";
import { featuresOf, groupsMeeting } from "../problem/part.js";
import type { Problem } from "../problem/problem.js";
import { numeratorAt, type Witness } from "../problem/witness.js";
import type { ProvedInterval } from "../proof/proved-interval.js";
import { Terms } from "../proof/terms.js";
import { Brancher } from "./branching.js";

/** All that the searches over one piece share. */
export interface Arena {
  readonly problem: Problem;
  readonly part: MaskedPart;
  readonly bags: readonly Mask[];
  readonly terms: Terms;
  readonly brancher: Brancher;
  /** A value that the width does not exceed. */
  readonly ceiling: number;
}

const MOST_SYMMETRIES = 1500;
const MOST_BAGS = 20_000;

/** Throws a LimitError if the piece has too many bags. */
export function* arenaOf(problem: Problem, masked: MaskedPart, ceiling: number): Work<Arena> {
  const { groups, inside, unit } = masked.part;
  const neighboursOf = (local: number) => groupsMeeting(groups, problem.primal.around(membersOf(groups[local]!)[0]!));
  const edges = membersOf(inside).flatMap((one) =>
    membersOf(neighboursOf(one) & inside).map((other): VertexSet => singleton(one) | singleton(other)),
  );
  const space = yield* pieceSpace(PrimalGraph.of(inside, edges), MOST_BAGS);
  const features = [
    ...[...new Set(edges)].map((edge) => ({ label: "edge", sets: [edge] })),
    ...featuresOf(masked.part),
  ];
  const bags = space.bags.map(Number);
  const terms = new Terms(masked, bags, symmetriesOf(groups.length, features, MOST_SYMMETRIES));
  yield;
  return { problem, part: masked, bags, terms, brancher: new Brancher(space, bags, terms, unit, ceiling), ceiling };
}

/** Raises the lower bound to the piece's width under a witness. */
export function raiseBy(
  { bags, brancher, part: { part } }: Arena,
  witness: Witness | undefined,
  interval: ProvedInterval,
): void {
  if (!witness) return;
  const expanded = (bag: Mask) => unionOf(membersOf(BigInt(bag)).map((local) => part.groups[local]!));
  const numerator = brancher.widthUnder(Float64Array.from(bags, (bag) => numeratorAt(witness, expanded(bag))));
  interval.raise({ value: fraction(numerator, witness.denominator), within: part.bag, witnesses: [witness] });
}
