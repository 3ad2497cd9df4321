import type { Expression } from "#hypergraph";
import type { Best, Summary } from "../contract/store.js";
import { addendsOf, type Joined } from "./expansion.js";

/** What a leaf needs to know to find only the first rows of an ordered summary. Undefined if it must find all. */
export function bestOf({ orderBy = [], offset = 0, limit, distinct, types }: Summary, join: Joined): Best | undefined {
  const keys: Best["keys"][number][] = [];
  for (const { expression, ...direction } of orderBy) {
    const terms = addendsOf(expression as Expression<number>, join);
    if (!terms) break;
    keys.push({ ...direction, terms });
  }
  if (!limit || distinct || keys.length === 0) return undefined;
  return { count: offset + limit, keys, hasAllKeys: keys.length === orderBy.length, types };
}
