// Elimination makes a bag of all the variables that conditions tie to one, also where no key joins their atoms. Loops over
// sorted lists can afford that, and an engine's joins cannot. So a leaf with conditions is planned as the engine would
// plan it, two relations at a time, but by exact sizes, and with each variable summed out once nothing needs it.
import { isSubset, membersOf, unionOf, type VertexSet } from "#hypergraph";
import { type Check, earsOf, type Goal, type Input, pairsToJoin, variablesOfCondition } from "#planner";
import type { SqlRelation } from "../relations/source.js";
import type { Evaluation, SqlStep } from "./evaluation.js";

interface PairwisePart {
  readonly input: Input<Check<SqlRelation>>;
  readonly variables: VertexSet;
  /** For a message, that of the largest relation behind it. */
  readonly size: number;
}

const variablesOfAll = (parts: readonly PairwisePart[]) => unionOf(parts.map(({ variables }) => variables));

/** Without any key the engine's own plan is a product, which elimination can only improve on. */
export function goesPairwise(
  relations: readonly SqlRelation[],
  { conditions, checks = [] }: Goal<SqlRelation>,
): boolean {
  const hasKey = relations.some((one, at) =>
    relations.slice(0, at).some((other) => (one.variables & other.variables) !== 0n),
  );
  return hasKey && conditions.length + checks.length > 0;
}

/** Each step is chosen once the evaluation has taken in those before it. They end early if a join is over the budget. */
export async function* pairwiseSteps(
  relations: readonly SqlRelation[],
  goal: Goal<SqlRelation>,
  evaluation: Pick<Evaluation, "joinSizeOf" | "affords">,
): AsyncGenerator<SqlStep> {
  const { free } = goal;
  const groups = goal.tally?.groups ?? 0n;
  let parts: PairwisePart[] = relations.map(({ variables, size }, input) => ({ input, variables, size }));
  let { conditions, checks = [] } = goal;
  const edges = () => [...conditions.map(variablesOfCondition), ...checks.map(({ variables }) => variables)];

  /** The parts that give the next bag its variables, in the order of their joins. */
  const next = async (bound: VertexSet): Promise<readonly PairwisePart[] | undefined> => {
    const [ear] = earsOf(parts, edges(), free, groups);
    const cover = parts[ear?.cover ?? -1] ?? parts.find(({ variables }) => variables === variablesOfAll(parts));
    if (cover) return [cover];
    const open = parts.filter(({ variables }) => variables !== 0n);
    // The last join on a key has no more tuples than the join on all keys, so it is not measured.
    const [first, second, third] = open;
    if (first && second && !third && (first.variables & second.variables) !== 0n) return open;

    const pairs = pairsToJoin(open, edges());
    const urgent = pairs.filter((pair) => (variablesOfAll(pair) & bound) !== 0n);
    let best: { pair: (typeof pairs)[number]; size: number } | undefined;
    for (const pair of urgent.length > 0 ? urgent : pairs) {
      const size = await evaluation.joinSizeOf(pair[0].input, pair[1].input);
      if (!best || size < best.size) best = { pair, size };
    }
    if (!best || !evaluation.affords(best.size)) return undefined;
    const [left, right] = best.pair;
    const [last, other] = open.filter((part) => part !== left && part !== right);
    const closes =
      last &&
      !other &&
      [left.variables & ~right.variables, right.variables & ~left.variables].every((own) => own & last.variables);
    return closes ? [left, right, last] : best.pair;
  };

  for (let isLast = false; !isLast; ) {
    const bound = variablesOfAll(parts) & ~free;
    const joined = await next(bound);
    if (!joined) return;
    const bag = variablesOfAll(joined);
    const inside = [...new Set([...joined, ...parts.filter(({ variables }) => isSubset(variables, bag))])];
    const due = {
      conditions: conditions.filter((each) => isSubset(variablesOfCondition(each), bag)),
      checks: checks.filter(({ variables }) => isSubset(variables, bag)),
    };
    parts = parts.filter((part) => !inside.includes(part));
    conditions = conditions.filter((each) => !due.conditions.includes(each));
    checks = checks.filter((each) => !due.checks.includes(each));

    const exists = bound !== 0n;
    const kept = bag & (variablesOfAll(parts) | unionOf(edges()) | (exists ? free : groups));
    const size = Math.max(...inside.map((part) => part.size));
    const inputs = inside.map(({ input }) => input);
    const step: SqlStep = {
      ...{ variables: membersOf(bag), kept: membersOf(kept), inputs, guards: [], ...due, exists },
      estimate: { bag: size, message: size, cost: size },
      isOrdered: true,
    };
    isLast = parts.length === 0 && isSubset(kept, groups);
    parts.push({ input: step, variables: kept, size });
    yield step;
  }
}
