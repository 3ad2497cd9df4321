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

  get(given: Query, request: PlanRequest, options: RunOptions): QueryPlan | undefined {
    const entry = this.entries.get(textOf([given, request, options.match]) ?? "");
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
    const text = options.parameters && slots.length === 0 ? undefined : textOf([given, request, options.match]);
    if (text !== undefined) this.entries.set(text, { slots, plan: query ? await planOf(store, query, request) : plan });
  }
}

/** Undefined for data that JSON would not tell from other data, such as a date or a bigint. */
function textOf(data: unknown): string | undefined {
  const isPlain = (part: unknown, depth: number): boolean => {
    if (typeof part !== "object" || part === null)
      return typeof part === "number" ? Number.isFinite(part) : typeof part !== "bigint" && typeof part !== "function";
    return (
      depth > 0 &&
      (Array.isArray(part) || Object.getPrototypeOf(part) === Object.prototype) &&
      Object.values(part).every((inner) => isPlain(inner, depth - 1))
    );
  };
  return isPlain(data, MOST_CACHED_NESTING) ? JSON.stringify(data) : undefined;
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
