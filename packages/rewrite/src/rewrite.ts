import { type DialectName, TARGETS, type Target } from "#dialects";
import { InputError, listed, type ParameterValues, parametersOf, type Query, valueAsText } from "#hypergraph";
import type { BlockChoices } from "./choose/block.js";
import { LEAST_GAIN } from "./choose/thresholds.js";
import { leavesOf, type PlanBlock } from "./format/plan.js";
import { type PlanningOptions, planned } from "./planning.js";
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
  const { query: whole, choices, exactNames } = await planned(query, { ...options, parameters }, target);
  const isSql = typeof query === "string" && whole.select !== undefined && !whole.select.overAssignments;
  const isExact = (name: string) => exactNames.has(name) || (typeof query === "string" && isQuotedIn(query, name));
  const written = (block: PlanBlock) => statementFor(block, choices.pushed, target, isExact);

  let cause = choices.doubt && `The query is not rewritten, since ${choices.doubt}.`;
  for (const { part, cost } of choices.doubt ? [] : choices.plans) {
    if (!options.always && LEAST_GAIN * cost >= choices.plain.cost) continue;
    const { steps, ...statement } = written(part);
    if (steps <= (target.mostSteps ?? steps)) {
      const remarks = [remarkOn(part, options.data !== undefined), ...remarksOn(statement.parameters)];
      return { ...statement, isRewritten: true, remarks };
    }
    cause = `The query is not rewritten, since its plan has ${steps} steps, and ${target.name} takes ${target.mostSteps}.`;
  }
  cause ??= `No gain is expected${options.data ? " on this data" : ""}.`;
  const isChanged =
    Object.keys(parameters ?? {}).length > 0 || (options.match ?? "any") !== "any" || isUndirected(choices);
  if (isSql && !isChanged)
    return {
      sql: query.trim(),
      isRewritten: false,
      parameters: parametersOf(whole),
      remarks: [`${cause} It is printed as it was.`],
    };
  if (choices.doubt && whole.select && !whole.select.overAssignments)
    throw new InputError(`rewriting is not supported where ${choices.doubt}`);
  const { sql, parameters: open } = written(choices.plain.part);
  return {
    sql,
    isRewritten: false,
    parameters: open,
    remarks: [`${cause} It is printed as a plain join.`, ...remarksOn(open)],
  };
}

function targetOf(dialect: string | undefined): Target {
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

function isUndirected({ shapes }: BlockChoices): boolean {
  const reverses = ({ atoms, negations }: PlanBlock["terms"][number]["join"]): boolean =>
    atoms.some(({ undirected }) => undirected) || negations.some(({ join }) => reverses(join));
  return [...shapes.keys()].some(reverses);
}

function remarkOn({ terms }: PlanBlock, hasData: boolean): string {
  const splits = terms.reduce((sum, { join }) => sum + leavesOf(join.tree).length - 1, 0);
  const way =
    terms.length > 1 ? `adds up ${terms.length} simpler counts` : splits > 0 ? "" : "follows one decomposition";
  const parts = [way, splits > 0 ? `has ${splits} split${splits === 1 ? "" : "s"}` : ""].filter(Boolean);
  return `The statement ${parts.join(" and ")}.${hasData ? "" : " Give data, or a sample of it, to find splits."}`;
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
