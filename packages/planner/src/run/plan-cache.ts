import {
  checkedQuery,
  type Filter,
  parametersOf,
  type Query,
  RecentlyUsed,
  type Value,
  valuesOfParameters,
} from "#hypergraph";
import type { RunOptions } from "../contract/engine.js";
import type { Store } from "../contract/store.js";
import { MOST_CACHED_NESTING, MOST_PLANS } from "../plan/thresholds.js";
import { type PlanRequest, planOf, type QueryPlan } from "./plan.js";

interface CachedPlan {
  readonly plan: QueryPlan;
  /** The parameters that the plan's scans still lack. */
  readonly slots: readonly string[];
}

/** The plans of queries that are run again, for as long as the tables stay the same. */
export class PlanCache {
  private readonly entries = new RecentlyUsed<CachedPlan>(MOST_PLANS);

  private readonly plain = new WeakSet<Query>();

  get(given: Query, request: PlanRequest, options: RunOptions): QueryPlan | undefined {
    const entry = this.entries.get(this.textOf(given, request, options) ?? "");
    if (!entry || (entry.slots.length === 0 && options.parameters)) return undefined;
    const { plan, slots } = entry;
    if (slots.length === 0) return plan;
    const values = valuesOfParameters(slots, options.parameters);
    const scans = plan.body.scans.map((each) => ({
      ...each,
      scan: { ...each.scan, filters: each.scan.filters.map((filter) => filled(filter, values)) },
    }));
    return { ...plan, body: { ...plan.body, scans } };
  }

  /** `plan` is that of a run with these options. Where only scans read the parameters, one plan serves all values. */
  async put(store: Store, given: Query, request: PlanRequest, options: RunOptions, plan: QueryPlan): Promise<void> {
    const query =
      options.parameters && !plan.mayBePattern && (options.match ?? "any") === "any" ? checkedQuery(given) : undefined;
    const slots = query && readsParametersInScansAlone(query) ? parametersOf(query) : [];
    const text = options.parameters && slots.length === 0 ? undefined : this.textOf(given, request, options);
    if (text !== undefined) this.entries.set(text, { slots, plan: query ? await planOf(store, query, request) : plan });
  }

  /** All that a plan depends on. The query's owner may change it, so its identity would not do. */
  private textOf(given: Query, { reading, algorithm, limit }: PlanRequest, { match }: RunOptions): string | undefined {
    if (!this.plain.has(given) && !isPlain(given, MOST_CACHED_NESTING)) return undefined;
    try {
      this.plain.add(given);
      return `${reading} ${algorithm} ${limit} ${match} ${JSON.stringify(given)}`;
    } catch {
      // It is no object, or has been given a bigint since.
      return undefined;
    }
  }
}

/** Whether JSON tells it from all other data, as it does not a date or an infinity. */
function isPlain(part: unknown, depth: number): boolean {
  if (typeof part !== "object" || part === null)
    return typeof part === "number" ? Number.isFinite(part) : typeof part !== "bigint" && typeof part !== "function";
  const isBare = Array.isArray(part) || Object.getPrototypeOf(part) === Object.prototype;
  return depth > 0 && isBare && Object.values(part).every((inner) => isPlain(inner, depth - 1));
}

function readsParametersInScansAlone(query: Query): boolean {
  const atoms = query.atoms.map((atom) => ({ ...atom, terms: [], filter: undefined }));
  const comparisons = query.comparisons.filter(
    ({ left, right }) => left.kind === "constant" && right.kind === "constant",
  );
  return parametersOf({ ...query, atoms, comparisons }).length === 0;
}

function filled(filter: Filter<number>, values: ReadonlyMap<string, Value>): Filter<number> {
  if ("filters" in filter) return { kind: filter.kind, filters: filter.filters.map((part) => filled(part, values)) };
  if (filter.kind === "not") return { kind: "not", filter: filled(filter.filter, values) };
  if (filter.kind !== "compare" || filter.parameter === undefined) return filter;
  return {
    kind: "compare",
    column: filter.column,
    operator: filter.operator,
    value: values.get(filter.parameter) ?? null,
  };
}
