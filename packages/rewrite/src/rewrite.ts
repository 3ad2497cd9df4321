import { type DialectName, TARGETS, type TargetEngine } from "#dialects";
import { InputError, listed, type ParameterValues, type Query, valueAsText } from "#hypergraph";
import type { BlockChoices } from "./choose/block.js";
import { LEAST_GAIN } from "./choose/thresholds.js";
import { blocksOf, joinsOf, leavesOf, type WholePlan } from "./format/plan.js";
import { assembled, type Planned, type PlanningOptions, planned } from "./planning.js";
import { statementFor } from "./sql/statement.js";

/** How to rewrite a query. */
export interface RewriteOptions extends PlanningOptions {
  readonly dialect: DialectName;
  /** Write the plan even where no gain is expected. */
  readonly always?: boolean;
}

/** One SELECT with the same result as a query. */
export interface Rewriting {
  readonly sql: string;
  /** If not, it is the query as it was, or as a plain join if its own text would not do. */
  readonly isRewritten: boolean;
  /** The parameters that it leaves open, in the order in which a driver takes their values. */
  readonly parameters: readonly string[];
  /** Sentences for a person. */
  readonly remarks: readonly string[];
}

/** Writes the plan of a query, or of its text, as one SELECT that only reads. It stays right on any data. */
export async function rewrite(query: Query | string, options: RewriteOptions): Promise<Rewriting> {
  const target = targetOf(options?.dialect);
  const parameters = target.keepsText ? withNumbers(options.parameters) : options.parameters;
  const found = await planned(query, { ...options, parameters }, target);
  const { query: whole, exactNames } = found;
  const blocks = [...found.choices.values()];
  const isExact = (name: string) => exactNames.has(name) || (typeof query === "string" && isQuotedIn(query, name));
  const pushed = new Map(blocks.map(({ plain, pushed }) => [plain.part.select, pushed]));
  const written = (plan: WholePlan) => statementFor(plan, pushed, target, isExact);
  const gains = (cost: number, plainCost: number) => options.always || LEAST_GAIN * cost < plainCost;
  const total = (costOf: (choices: BlockChoices) => number) => blocks.reduce((sum, each) => sum + costOf(each), 0);

  const obstacle = obstacleIn(found, target);
  let cause = obstacle && `The query is not rewritten, since ${obstacle}.`;
  // The plan that comes last has the fewest steps, for an engine that limits them.
  for (const position of obstacle ? [] : [0, -1]) {
    const pick = ({ plans, plain }: BlockChoices) =>
      [plans.at(position)].find((each) => each && gains(each.cost, plain.cost)) ?? plain;
    if (
      !gains(
        total((each) => pick(each).cost),
        total(({ plain }) => plain.cost),
      )
    )
      break;
    const plan = assembled(found, (choices) => pick(choices).part);
    const { steps, ...statement } = written(plan);
    if (steps <= (target.mostSteps ?? steps)) {
      const remarks = [remarkOn(plan, options.data !== undefined), ...remarksOn(statement.parameters)];
      return { ...statement, isRewritten: true, remarks };
    }
    cause = `The query is not rewritten, since its plan has ${steps} steps, and ${target.name} takes ${target.mostSteps}.`;
  }

  cause ??= `No gain is expected${options.data ? " on this data" : ""}.`;
  const plain = assembled(found, (choices) => choices.plain.part);
  const isSql = whole.select !== undefined && !whole.select.overAssignments;
  const isChanged =
    Object.keys(parameters ?? {}).length > 0 ||
    (options.match ?? "any") !== "any" ||
    joinsOf(plain).some(({ atoms }) => atoms.some(({ undirected }) => undirected));
  if (isSql && typeof query === "string" && !isChanged) {
    const remarks = [`${cause} It is printed as it was.`];
    return { sql: query.trim(), isRewritten: false, parameters: plain.parameters, remarks };
  }
  if (isSql && obstacle) throw new InputError(`rewriting is not supported where ${obstacle}`);
  const { steps, ...statement } = written(plain);
  if (steps > (target.mostSteps ?? steps))
    throw new InputError(`a statement of ${steps} steps is not supported in ${target.name}`);
  const remarks = [`${cause} It is printed as a plain join.`, ...remarksOn(statement.parameters)];
  return { ...statement, isRewritten: false, remarks };
}

/** Why no statement of ours is sure to give what the engine gives for the query's own text. */
function obstacleIn({ query: { derived = [] }, choices }: Planned, target: TargetEngine): string | undefined {
  if (derived.some(({ singleWithin }) => singleWithin !== undefined))
    return "a subquery that stands as a value may have several rows";
  if (derived.length > 0 && target.nestsOtherwise)
    return `it is several joins, which ${target.name} combines by rules of its own`;
  return [...choices.values()].find(({ doubt }) => doubt)?.doubt;
}

function targetOf(dialect: string | undefined): TargetEngine {
  if (dialect !== undefined && Object.hasOwn(TARGETS, dialect)) return TARGETS[dialect as DialectName];
  throw new InputError(`the dialect must be one of ${listed(Object.keys(TARGETS))}, not ${dialect}`);
}

function withNumbers(values: ParameterValues | undefined): ParameterValues | undefined {
  const typed = (value: unknown) => (typeof value === "string" ? valueAsText(value) : value);
  if (!values || Array.isArray(values)) return values?.map(typed);
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, typed(value)]));
}

const isQuotedIn = (text: string, name: string) =>
  [`"${name}"`, `\`${name}\``, `[${name}]`].some((form) => text.includes(form));

function remarkOn(plan: WholePlan, hasData: boolean): string {
  const splits = joinsOf(plan).reduce((sum, { tree }) => sum + leavesOf(tree).length - 1, 0);
  const [blocks, terms] = [blocksOf(plan).length, plan.result.terms.length];
  const ways = [blocks > 1 && `has ${blocks} blocks`, terms > 1 && `adds up ${terms} simpler counts`];
  const parts = [...ways, splits > 0 && `has ${splits} split${splits === 1 ? "" : "s"}`].filter(Boolean);
  return `The statement ${parts.join(" and ") || "follows one decomposition"}.${hasData ? "" : " Give data, or a sample of it, to find splits."}`;
}

function remarksOn(parameters: readonly string[]): string[] {
  return parameters.length > 0
    ? [
        `Its parameters, in order, are ${listed(
          parameters.map((name) => `$${name}`),
          parameters.length,
        )}.`,
      ]
    : [];
}
