import type { Deadline, Query } from "#hypergraph";
import type { Store } from "../contract/store.js";
import { resolveBody } from "../problem/body.js";
import { PatternCatalog } from "./catalog.js";
import { MOST_PATTERN_VARIABLES } from "./match.js";
import { Pattern } from "./pattern.js";
import { withoutBreaking } from "./recognise.js";
import type { Structure } from "./structure.js";
import { type InversionTerm, mergers } from "./terms.js";

/** A count as a sum of simpler counts, over a divisor. */
export interface Inversion {
  readonly terms: readonly InversionTerm[];
  readonly divisor: bigint;
}

/**
 * The inversion that holds on any data, since it reads only what is declared of the tables. The count is by the values of
 * `shown`. Undefined if no `!=` crosses atoms, or if there are more than `most` terms before like ones are gathered.
 */
export async function inverted(
  tables: Pick<Store, "shapeOf">,
  query: Query,
  shown: readonly string[],
  most: number,
  deadline: Deadline,
): Promise<Inversion | undefined> {
  const { types } = await resolveBody(tables, query);
  if (types.length > MOST_PATTERN_VARIABLES) return undefined;
  const catalog = await PatternCatalog.of(tables, query);
  const written = Pattern.of(query, catalog, shown);
  if (written.parts.less.list.some(([one, other]) => one === other || types[one] !== types[other])) return undefined;
  const { pattern, divisor } = await withoutBreaking(written, deadline);
  const kinds: { query: Query; coefficient: bigint; structure: Structure }[] = [];
  for (const term of mergers(pattern, { types, mayMeet: () => true }, most) ?? []) {
    const structure = Pattern.of(term.query, catalog, shown).structure();
    const alike = kinds.find((kind) => structure.mappingOnto(kind.structure));
    if (alike) alike.coefficient += term.coefficient;
    else kinds.push({ ...term, structure });
    await deadline.pause();
  }
  const terms = kinds.flatMap(({ query, coefficient }) => (coefficient === 0n ? [] : { query, coefficient }));
  return terms.length > 0 ? { terms, divisor } : undefined;
}
