import { excerpt, type Filter, InputError, type Query, setOf, variablesIn, variablesOf } from "#hypergraph";
import { planElimination, type RunOptions, type Scan } from "#planner";
import type { ScratchTables } from "../relations/scratch-tables.js";
import { numberWithin, type SqlRelation, select, type VariableField } from "../relations/source.js";
import { commonColumn, converted, type Field } from "../session/values.js";
import type { Catalog, UserTable } from "./catalog.js";
import { FilterWriter } from "./filter.js";
import { findKey } from "./find-key.js";

interface ScanOptions {
  readonly undirected: readonly string[];
  /** Takes SQL's rows to repeat, and leaves their copies unnumbered. Only for a run that never reads those numbers. */
  readonly assumesCopies: boolean;
}

/** Makes the atoms' relations. Where a table is known to be a set already, it is read in place and not copied. */
export class Scanner {
  constructor(
    private readonly scratch: ScratchTables,
    private readonly catalog: Catalog,
    private readonly options: ScanOptions,
  ) {}

  async tableNamed(name: string): Promise<UserTable | undefined> {
    const find = (name: string) => this.catalog.find(this.scratch.session, name);
    const table = await find(name);
    for (const undirected of this.options.undirected) {
      const named = await find(undirected);
      if (!named)
        throw new InputError(`${excerpt(undirected)} is to be undirected, but the database has no such table`);
      if (named === table) return this.withReversedPairs(name, table);
    }
    return table;
  }

  async scan({ table: name, filters, outputs }: Scan, copies?: number): Promise<SqlRelation> {
    const { scratch } = this;
    const table = await this.tableNamed(name);
    if (!table) throw new Error(`the table ${name} is scanned, but was never found`);
    const fieldAt = (column: number) => fieldOf(table, column);
    const writer = new FilterWriter(fieldAt, scratch.dialect.wideInteger);
    const tests = filters
      .filter((filter) => !table.fields.some(({ nullable }, column) => !nullable && dropsNulls(filter, column)))
      .map((filter) => `(${writer.write(filter)})`);
    const { parameters } = writer;
    const rest = `FROM ${table.sql} t${tests.length > 0 ? ` WHERE ${[...new Set(tests)].join(" AND ")}` : ""}`;

    const fields = outputs.map(({ variable, column }) => {
      const nullable = fieldAt(column).nullable && !filters.some((filter) => dropsNulls(filter, column));
      return { ...fieldAt(column), variable, nullable, column };
    });
    const keys = table.keys.flatMap((key) => {
      const held = fields.filter(({ column, nullable }) => key.includes(column) && !nullable);
      return held.length === key.length ? [setOf(held.map(({ variable }) => variable))] : [];
    });
    const isInPlace = table.isPlain && parameters.length === 0;
    const candidates = keys.length === 0 ? fields : [];
    const found = isInPlace ? await findKey(scratch.session, this.catalog, candidates, rest) : undefined;
    if (found?.key !== undefined) keys.push(found.key);

    const withCopies = (variable: number, sql: string): VariableField[] => [
      ...fields,
      { variable, sql, kind: "integer", type: "BIGINT", nullable: false },
    ];
    const isUnchecked = keys.length === 0 && copies !== undefined && this.options.assumesCopies;
    if (keys.length > 0 || isUnchecked) {
      const source = select({ fields: isUnchecked ? withCopies(copies, "CAST(0 AS BIGINT)") : fields, rest, keys });
      return found ? { ...source, size: found.rows } : scratch.store(source, 0, { parameters });
    }
    const distinct = await scratch.store(select({ fields, distinct: true, rest }), 0, { parameters });
    if (copies === undefined) return distinct;
    if ((found?.rows ?? (await scratch.count(rest, parameters))) === distinct.size) return distinct;
    const numbered = withCopies(copies, numberWithin(fields));
    return scratch.store(select({ fields: numbered, rest }), 0, { parameters });
  }

  /** A loop is its own reverse, and is not doubled. */
  private withReversedPairs(name: string, table: UserTable): UserTable {
    const [first, second, ...others] = table.fields;
    if (!first || !second) throw new InputError(`${name} has one column, but needs two to be undirected`);
    const end = commonColumn([first, second], this.scratch.dialect.wideInteger);
    const [source, target] = [converted(first, end), converted(second, end)];
    const rows = (ends: Field[]) =>
      `SELECT ${[...ends, ...others].map(({ sql }, at) => `${sql} AS c${at}`).join(", ")} FROM ${table.sql}`;
    const reversed = `${rows([target, source])} WHERE ${source.sql} IS DISTINCT FROM ${target.sql}`;
    const fields = [source, target, ...others].map((field, at) => ({ ...field, sql: `t.c${at}` }));
    return { ...table, sql: `(${rows([source, target])} UNION ALL ${reversed})`, fields, keys: [] };
  }
}

function fieldOf({ fields, sql }: UserTable, column: number): Field {
  const field = fields[column];
  if (!field) throw new Error(`${sql} has no column ${column}`);
  return field;
}

function dropsNulls(filter: Filter<number>, column: number): boolean {
  return filter.kind === "not" && filter.filter.kind === "null" && filter.filter.column === column;
}

/** Whether the run only joins and counts the atoms' rows, as for an acyclic query that has only free variables. */
export function isOnePass(query: Query, { algorithm }: RunOptions): boolean {
  const spansAtoms = query.comparisons.some(({ left, right }) => variablesIn([left, right]).length > 1);
  if (!query.select || algorithm === "paper" || spansAtoms || query.degrees.length > 0) return false;
  const names = variablesOf(query);
  if (!names.every((name) => query.head.includes(name))) return false;
  const relations = query.atoms.map(({ terms }) => ({
    variables: setOf(variablesIn(terms).map((name) => names.indexOf(name))),
    size: 1,
  }));
  const all = setOf(names.keys());
  return planElimination(relations, [], all, { distinct: () => 1, agreement: () => 1 }).cost === 0;
}
