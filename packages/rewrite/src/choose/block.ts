import type { TargetEngine } from "#dialects";
import { formatRule, partsOf, type Query } from "#hypergraph";
import { countedVariables, isGrouped, loadInversion } from "#planner";
import type { PlanBlock, PlanJoin, PlanSelect } from "../format/plan.js";
import { type Pushed, pushed } from "../shape/figures.js";
import { type ShapedJoin, shapedJoin } from "../shape/join.js";
import { computedIn, selectOf, variablesReadBy } from "../shape/select.js";
import type { Outlines } from "../shape/tables.js";
import { chooseJoin, demandOfList, type JoinChoices, type PlanningSite } from "./join.js";
import type { Costed, LeafDemand } from "./leaves.js";
import { MOST_INVERTED_TERMS } from "./thresholds.js";

/** The plans of one SELECT. */
export interface BlockChoices {
  /** The cheapest first. The last has no split and one term. */
  readonly plans: readonly Costed<PlanBlock>[];
  readonly plain: Costed<PlanBlock>;
  /** For the plans whose way is a tally of aggregates. */
  readonly pushed?: Pushed;
  /** The shape that each term of each plan has. */
  readonly shapes: ReadonlyMap<PlanJoin, ShapedJoin>;
  readonly doubt?: string;
}

export interface BlockRequest extends PlanningSite, Pick<TargetEngine, "minds"> {
  readonly tables: Outlines;
  readonly hasOpenParameters: boolean;
  /** Its rows go to another block, and the query has a division somewhere. */
  readonly mayBeDivided: boolean;
}

export async function chooseBlock(name: string, query: Query, request: BlockRequest): Promise<BlockChoices> {
  const join = await shapedJoin(query, request.tables);
  const select = selectOf(query, join.nameOf);
  const isAggregated = query.select !== undefined && isGrouped(query.select);
  const tally = isAggregated && join.atoms.length > 1 ? pushed(select, join, request) : undefined;
  const outputs = variablesReadBy(select);
  const demand: LeafDemand =
    tally && (join.repeats || tally.figures.length > 0)
      ? { way: "tally", outputs, carried: tally.carried, enough: Number.POSITIVE_INFINITY }
      : demandOfList(join, outputs, enoughFor(select, isAggregated));

  const shapes = new Map<PlanJoin, ShapedJoin>();
  const choose = async (shaped: ShapedJoin): Promise<JoinChoices> => {
    const choices = await chooseJoin(shaped, demand, request);
    for (const { part } of Object.values(choices)) shapes.set(part, shaped);
    return choices;
  };
  const blockOf = (
    terms: readonly (Costed<PlanJoin> & { coefficient?: bigint })[],
    divisor = 1n,
  ): Costed<PlanBlock> => ({
    part: {
      ...{ name, query: formatRule(query) },
      terms: terms.map(({ part, coefficient = 1n }) => ({ coefficient: Number(coefficient), join: part })),
      ...{ divisor: Number(divisor), select },
    },
    cost: terms.reduce((sum, { cost }) => sum + cost, 0),
  });
  const { best, single, plain } = await choose(join);
  const plans = [blockOf([best]), blockOf([single])];

  const inversion = demand.way === "tally" && (await inversionFor(join, select, request));
  if (inversion) {
    const terms: (JoinChoices & { coefficient: bigint })[] = [];
    for (const { query: term, coefficient } of inversion.terms)
      terms.push({ ...(await choose(await shapedJoin(term, request.tables))), coefficient });
    for (const way of ["single", "best"] as const) {
      const sum = blockOf(
        terms.map((term) => ({ ...term[way], coefficient: term.coefficient })),
        inversion.divisor,
      );
      if (sum.cost < best.cost || request.meter.force.pattern === "inversion") plans.unshift(sum);
    }
  }
  return { plans, plain: blockOf([plain]), pushed: tally, shapes, doubt: join.doubt };
}

/** An engine stops early for a limit without an order, and for a Boolean query. */
function enoughFor({ columns, limit, offset, orderBy }: PlanSelect, isAggregated: boolean): number {
  if (columns.length === 0) return 1;
  if (!limit || isAggregated || orderBy.length > 0) return Number.POSITIVE_INFINITY;
  return [limit, offset].reduce(
    (sum, amount) => sum + (amount?.kind === "constant" ? Number(amount.value ?? 1) : 0),
    0,
  );
}

/** Only counts can be subtracted, and only one variable is sure to keep its name in every term. */
async function inversionFor(join: ShapedJoin, select: PlanSelect, { tables, meter, hasOpenParameters }: BlockRequest) {
  const shown = variablesReadBy(select);
  const aggregates = computedIn(select)
    .flatMap(partsOf)
    .filter((part) => part.kind === "aggregate");
  const onlyCounts = join.repeats && aggregates.every(({ operands }) => operands.length === 0);
  if (!onlyCounts || shown.length > 1 || hasOpenParameters || join.conditions.length === 0) return undefined;
  const counting = { ...join.query, head: [...new Set([...shown, ...countedVariables(join.query)])] };
  return (await loadInversion()).inverted(tables, counting, shown, MOST_INVERTED_TERMS, meter.deadline);
}
