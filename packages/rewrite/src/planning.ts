import type { TargetEngine } from "#dialects";
import { checkOptions } from "#engine";
import {
  checkedQuery,
  InputError,
  type ParameterValues,
  parametersOf,
  type Query,
  type StopOptions,
  withSomeParameters,
} from "#hypergraph";
import { BACKENDS, type Engine, Execution, type Match, Meter, type Store, withMatch, withStore } from "#planner";
import { parseSchema, readQuery, type Schema } from "#sql";
import { type BlockChoices, chooseBlock } from "./choose/block.js";
import type { PlanBlock, WholePlan } from "./format/plan.js";
import { forJson } from "./shape/constants.js";
import { Outlines } from "./shape/tables.js";

/** What to plan a query for. */
export interface PlanningOptions extends StopOptions {
  /** The tables, or a sample of them: a `Database`, or what `connect` gives. Without any, there is no split. */
  readonly data?: Engine;
  /** CREATE TABLE statements, as text or parsed. They name the columns, and their keys steer estimates. */
  readonly schema?: Schema | string;
  /** Tables that also stand for their first two columns swapped. Those of `data` say so themselves. */
  readonly undirected?: readonly string[];
  /** Those without a value stay open. */
  readonly parameters?: ParameterValues;
  readonly match?: Match;
  /** The most bytes that relations may take while the data is measured. */
  readonly memory?: number;
}

/** A query with its plans. */
export interface Planned {
  /** With the values of its parameters, and with its match spelled out. */
  readonly query: Query;
  /** For each part of each derived table, and for the query itself. */
  readonly choices: ReadonlyMap<Query, BlockChoices>;
  /** The names that a database gave. */
  readonly exactNames: ReadonlySet<string>;
}

export async function planned(
  given: Query | string,
  options: PlanningOptions,
  purpose: Pick<TargetEngine, "foldsNames" | "minds"> & { readonly wantsStatistics?: boolean },
): Promise<Planned> {
  checkOptions(options);
  const { foldsNames, minds, wantsStatistics } = purpose;
  const { data, undirected, match = "any" } = options;
  const backendFor = data && BACKENDS.get(data);
  if (data && !backendFor) throw new InputError("the option data takes a Database, or an engine from connect");
  const schema = typeof options.schema === "string" ? parseSchema(options.schema) : options.schema;
  const columnsOf = (table: string, qualifier?: string) => data?.columnsOf(table, qualifier);
  const read = typeof given === "string" ? await readQuery(given, { schema, columnsOf, foldsNames }) : given;
  const filled = withSomeParameters(checkedQuery(read), options.parameters);
  const [open] = parametersOf(filled);
  if (open !== undefined && match === "copies")
    throw new InputError(
      `the symmetries of the match copies depend on the value of $${open}; give --param ${open}=VALUE`,
    );

  const meter = new Meter(options);
  const planIn = async (store?: Store): Promise<Planned> => {
    const tables = new Outlines(filled, { store, schema, undirected });
    const query = await withMatch(tables, filled, match, meter.deadline);
    const { derived = [], ...last } = query;
    // A table that depends on an open parameter cannot be made, and what reads it cannot be measured.
    const measured = derived.length > 0 && open !== undefined ? undefined : store;
    if (measured) await new Execution(measured, meter, {}).makeTables(query);
    const request = { store: measured, meter, tables, minds, wantsStatistics, hasOpenParameters: open !== undefined };
    const choices = new Map<Query, BlockChoices>();
    for (const { name, parts } of [...derived, { name: query.name, parts: [query] }]) {
      for (const part of parts) {
        const block = part === query ? last : part;
        if (derived.length > 0) measured?.enter?.(block, false);
        choices.set(
          part,
          await chooseBlock(name, block, { ...request, mayBeDivided: part !== query && divides(query) }),
        );
      }
    }
    return { query, choices, exactNames: tables.exactNames };
  };
  return backendFor ? withStore(backendFor(filled, options), meter, planIn) : planIn();
}

/** The whole plan, with one of its choices for each block. */
export function assembled({ query, choices }: Planned, pick: (choices: BlockChoices) => PlanBlock): WholePlan {
  const blockOf = (part: Query) => pick(choices.get(part) as BlockChoices);
  const tables = (query.derived ?? []).map(({ name, columns, parts, rows = [], numbering, singleWithin }) => ({
    ...{ name, columns, blocks: parts.map(blockOf), rows: rows.map((row) => row.map(forJson)) },
    ...(numbering && { numbering }),
    ...(singleWithin !== undefined && { singleWithin }),
  }));
  return { formatVersion: 1, parameters: parametersOf(query), tables, result: blockOf(query) };
}

/** Expressions stand in many parts of a query, so one walk over all its data looks for the call. */
function divides(data: unknown): boolean {
  if (typeof data !== "object" || data === null) return false;
  return ("operands" in data && "name" in data && data.name === "/") || Object.values(data).some(divides);
}
