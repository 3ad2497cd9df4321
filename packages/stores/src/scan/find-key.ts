import { singleton, type VertexSet } from "#hypergraph";
import type { VariableField } from "../relations/source.js";
import type { Catalog } from "./catalog.js";

// An engine may count distinct values with a bit for each one that could occur.
const MOST_VALUES_PER_ROW = 16;
const MOST_VALUES = 5e8;
// Each takes two places in a select list, which an engine bounds. A key is mostly among a table's first columns.
const MOST_CANDIDATES = 100;

/**
 * Counts rows, and looks among the candidates for an undeclared key: an integer with about one value for each row, as an
 * id has. Checking one column is far cheaper than copying the distinct rows, and joins on a key need no grouping.
 */
export async function findKey(
  catalog: Catalog,
  candidates: readonly VariableField[],
  from: string,
): Promise<{ rows: number; key?: VertexSet }> {
  const integers = candidates.filter(({ kind }) => kind === "integer").slice(0, MOST_CANDIDATES);
  const outputs = ["count(*)", ...integers.map(({ sql }) => `min(${sql}), max(${sql})`)].join(", ");
  const [rows = 0, ...ends] = await catalog.figures(`SELECT ${outputs} ${from}`);

  const [densest] = integers
    .map((field, at) => {
      const [least = 0, most = 0] = ends.slice(2 * at);
      return { field, least, most, values: most - least + 1 };
    })
    .filter(({ least, most }) => Number.isSafeInteger(least) && Number.isSafeInteger(most))
    .filter(({ values }) => values >= rows && values <= Math.min(MOST_VALUES, MOST_VALUES_PER_ROW * rows))
    .sort((a, b) => a.values - b.values);
  if (!densest) return { rows };
  const { field, least, most } = densest;
  const sql = `SELECT ${catalog.queries.countDistinct(field.sql, least, most)} ${from}`;
  const [distinct] = await catalog.figures(sql);
  // Nulls are not counted, so a column that has one is no key.
  return distinct === rows ? { rows, key: singleton(field.variable) } : { rows };
}
