// What a query may not do with a column, since that would happen to a stand-in for it, or on another server.

import type { Dialect } from "#dialects";
import { excerpt, InputError } from "#hypergraph";
import type { Binding, BoundBody } from "./bindings.js";

export function refuseUnsafeUses(dialect: Dialect, { usage, bindings, outer }: BoundBody): void {
  for (const binding of bindings) {
    const { variable, label, field } = binding;
    if (field.stored && !dialect.isForRule && usage.has(variable, "ordered", "tested", "computed", "dated")) {
      throw new InputError(
        `${label} is of the type ${excerpt(field.stored.type)}, which is read as text here, and cannot be sorted or computed with; cast it to text, or do that in a view`,
      );
    }
    const zones = dialect.zonesOf?.(field);
    if (!zones) continue;
    const met = [variable, ...usage.partnersOf(variable)];
    const isMet = (other: Binding) => met.includes(other.variable) && other.field.kind !== "timestamp";
    // The end of a SELECT runs on the server that we entered by, as does the engine's own reading of a table that it holds.
    const isElsewhere = binding.table.isSharded || usage.has(variable, "early");
    const isRead = usage.has(variable, "spelled", "tested", "dated", "computed");
    if ((isElsewhere && isRead) || [...bindings, ...outer].some(isMet)) {
      throw new InputError(
        `what the query does with ${label} depends on the time zone, and the shards differ in that (${zones.join(", ")}); give them one zone, or do it in a view`,
      );
    }
  }
}
