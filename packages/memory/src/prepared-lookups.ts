// A query that reads one table by parameters is run again and again, and each time finds a few rows. Resolving and
// planning it would be nearly all its time, so here that is done once.

import { checkOptions, Listing, listAnswers, Run } from "#engine";
import { expressionOf, type Filter, parametersOf, type Query, setOf, valueOfCell, withParameters } from "#hypergraph";
import {
  type Backend,
  type Body,
  columnNames,
  isGrouped,
  keepsDuplicates,
  limitOf,
  Meter,
  printed,
  type RunOptions,
  resolveBody,
  type Scan,
  variablesOfBody,
  withStore,
} from "#planner";
import type { MemoryStore } from "./memory-store.js";

/** While a query is resolved, this and a parameter's name stand for its value. */
const PLACEHOLDER = "\0parameter ";

interface Lookup {
  /** The query as JSON, in case its owner changes it. */
  readonly text: string;
  readonly parameters: readonly string[];
  readonly scan: Scan;
  /** The parameter that each filter of the scan compares with, if any. */
  readonly filled: readonly (string | undefined)[];
  readonly vertices: readonly string[];
  /** The variable of each column of the answers. */
  readonly inputs: readonly { readonly kind: "input"; readonly input: string }[];
  readonly variables: readonly number[];
  readonly keepsRepeats: boolean;
  readonly printerOf: Body["printerOf"];
}

/** The lookups of one database, for as long as its tables stay the same. */
export class PreparedLookups {
  private readonly known = new WeakMap<Query, Lookup | null>();

  /** As `listAnswers`. A query's first run takes the general way, which finds whatever is wrong with it. */
  async list(backend: Backend, query: Query, options: RunOptions = {}): Promise<Listing> {
    const lookup = this.known.get(query);
    const filters = lookup && isOrdinary(options) && textOf(query) === lookup.text && filtersOf(lookup, options);
    if (lookup && filters) return lookUp(backend, query, options, lookup, { ...lookup.scan, filters });
    const listing = await listAnswers(backend, query, options);
    if (lookup !== null && options.parameters) this.known.set(query, (await lookupOf(backend, query)) ?? null);
    return listing;
  }
}

const isOrdinary = ({ algorithm, match = "any" }: RunOptions) => algorithm !== "paper" && match === "any";

function textOf(query: Query): string | undefined {
  try {
    return JSON.stringify(query);
  } catch {
    // It holds a bigint.
    return undefined;
  }
}

/** Undefined unless the answers are just some columns of the rows that pass one atom's filters. */
async function lookupOf(backend: Backend, given: Query): Promise<Lookup | undefined> {
  const { atoms, comparisons, predicates = [], negations = [], degrees, norms = [], moments = [], select } = given;
  const [atom, ...others] = atoms;
  const extras = [others, predicates, negations, degrees, norms, moments, select?.orderBy ?? []];
  if (!atom || atom.test || atom.exists || atom.size || extras.some(({ length }) => length > 0)) return undefined;
  if (select && (isGrouped(select) || select.offset || select.overAssignments)) return undefined;
  if (select?.limitParameter || select?.offsetParameter) return undefined;
  if (comparisons.some(({ left, right }) => left.kind === "constant" && right.kind === "constant")) return undefined;
  const columns = select?.columns.map(expressionOf) ?? given.head.map((input) => ({ kind: "input", input }) as const);
  const inputs = columns.filter((column) => column.kind === "input");
  const text = textOf(given);
  if (inputs.length === 0 || inputs.length < columns.length || !text || holdsPlaceholder(given)) return undefined;

  const parameters = parametersOf(given);
  const query = withParameters(given, Object.fromEntries(parameters.map((name) => [name, PLACEHOLDER + name])));
  const numbering = variablesOfBody(query);
  const { scans, printerOf } = await withStore(backend, new Meter(), (store) => resolveBody(store, query, numbering));
  const { scan } = scans[0] ?? {};
  if (!scan) return undefined;
  const filters = scan.filters.flatMap((filter) => (filter.kind === "and" ? filter.filters : filter));
  const filled = filters.map((filter) =>
    parameters.find((name) => filter.kind === "compare" && filter.value === PLACEHOLDER + name),
  );
  if (filters.some((filter, at) => filled[at] === undefined && holdsPlaceholder(filter))) return undefined;
  const variables = inputs.map(({ input }) => numbering.numberOf(input));
  const [{ vertices }, keepsRepeats] = [numbering, keepsDuplicates(query)];
  return { text, parameters, scan: { ...scan, filters }, filled, vertices, inputs, variables, keepsRepeats, printerOf };
}

const holdsPlaceholder = (data: object) => JSON.stringify(data).includes(JSON.stringify(PLACEHOLDER).slice(1, -1));

/** Undefined if the parameters are amiss, so that the general way says how. */
function filtersOf({ parameters, scan, filled }: Lookup, { parameters: given = {} }: RunOptions) {
  if (Object.keys(given).length !== parameters.length) return undefined;
  const filters: Filter<number>[] = [];
  for (const [at, filter] of scan.filters.entries()) {
    const name = filled[at];
    if (name === undefined || filter.kind !== "compare") filters.push(filter);
    else {
      const key = Array.isArray(given) ? Number(name) - 1 : name;
      const cell: unknown = Object.hasOwn(given, key) ? Reflect.get(given, key) : undefined;
      const value = typeof cell === "string" || cell === undefined ? cell : valueOfCell(cell);
      if (value === undefined) return undefined;
      filters.push({ kind: "compare", column: filter.column, operator: filter.operator, value });
    }
  }
  return filters;
}

async function lookUp(
  backend: Backend,
  query: Query,
  options: RunOptions,
  lookup: Lookup,
  scan: Scan,
): Promise<Listing> {
  const { vertices, variables, inputs, keepsRepeats, printerOf } = lookup;
  checkOptions(options);
  const run = await Run.start(backend, query, options, true);
  const { trace, meter } = run.execution;
  const store = run.execution.store as MemoryStore;
  try {
    meter.deadline.check();
    const rows = await store.scan(scan, keepsRepeats ? vertices.length : undefined);
    const answers = keepsRepeats || rows.size < 2 ? rows : await store.project(rows, setOf(variables));
    if (rows.size === 0) trace.root.step = { kind: "empty" };
    else trace.finished(trace.root, [vertices]);
    run.reached(0);
    const leaf = { bags: [answers.variables], count: BigInt(answers.size), stored: [{ relation: answers, key: [] }] };
    const source = printed(store.answers(rows.size === 0 ? [] : [leaf], variables, true), inputs, printerOf);
    return new Listing(run, source, limitOf(query, options.limit), columnNames(query));
  } catch (error) {
    await store.close();
    throw run.explain(error);
  }
}
