import { type DerivedTable, folded, keyOfData, LimitError, type Query, withInputs } from "#hypergraph";
import type { SqlReading } from "../resolve/reading.js";
import type { ResolvedSelect } from "../resolve/selection.js";
import { isWrittenOut, type TableDraft, Unnester } from "../unnest/unnest.js";
import { queryOf } from "./query.js";

const MOST_DERIVED_TABLES = 1000;

/** The query of a SELECT for a run, with the tables that its subqueries become. Equal ones are made once. */
export function composedQuery(selection: ResolvedSelect, reading: SqlReading): Query {
  const tables = new Map<string, DerivedTable>();
  const names = new Set<string>();
  const define = ({ stem, parts, place, ...traits }: TableDraft) => {
    const rows = parts
      .filter(isWrittenOut)
      .map(({ outputs }) => outputs.map(({ formula }) => withInputs(formula, ({ name }) => name)));
    const joins = parts.filter((part) => !isWrittenOut(part)).map((part) => queryOf(part, reading));
    const table = { ...traits, parts: joins, ...(rows.length > 0 && { rows }) };
    const key = keyOfData({ ...table, parts: joins.map(withoutPlaces) });
    const known = tables.get(key);
    if (known) return known.name;
    if (tables.size >= MOST_DERIVED_TABLES)
      throw new LimitError(
        "size",
        `the query's subqueries and outer joins need more than ${MOST_DERIVED_TABLES} tables`,
      );
    let name = `(${stem})`;
    for (let number = 2; names.has(folded(name)) || reading.namesTable(name); number++) name = `(${stem} ${number})`;
    names.add(folded(name));
    tables.set(key, { name, ...table, place });
    return name;
  };
  const query = queryOf(new Unnester(define).unnested(selection), reading);
  return tables.size > 0 ? { ...query, derived: [...tables.values()] } : query;
}

function withoutPlaces({ atoms, negations, ...rest }: Query): Query {
  return {
    ...rest,
    atoms: atoms.map((atom) => ({ ...atom, place: undefined })),
    negations: negations?.map((negation) => ({ ...negation, query: withoutPlaces(negation.query) })),
  };
}
