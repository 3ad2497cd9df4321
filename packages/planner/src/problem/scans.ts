import {
  type Atom,
  type Filter,
  formatAtom,
  InputError,
  MIRRORED,
  type Operand,
  type Operator,
  type Query,
  type Term,
  withInputs,
} from "#hypergraph";
import type { Scan, TableShape } from "../contract/store.js";

/** A query's variables as numbers, and those that must not be null. */
export interface Numbering {
  numberOf(name: string): number;
  readonly notNull: ReadonlySet<number>;
}

/** Resolves an atom against its table, with every condition that one row can decide. */
export function scanOf(atom: Atom, shape: TableShape, query: Query, { numberOf, notNull }: Numbering): Scan {
  if (!atom.columns) checkArity(atom, shape);
  const positionOf = columnFinder(atom, shape);
  const filters: Filter<number>[] = atom.filter ? [withPositions(atom.filter, positionOf)] : [];
  const columnOf = new Map<number, number>();

  for (const [index, term] of atom.terms.entries()) {
    const name = atom.columns?.[index];
    const column = name === undefined ? index : positionOf(name);
    if (term.kind === "constant") filters.push(comparing(column, "=", term));
    if (term.kind !== "variable") continue;
    const variable = numberOf(term.name);
    const other = columnOf.get(variable);
    if (other === undefined) columnOf.set(variable, column);
    else filters.push({ kind: "compareColumns", column, operator: "=", other });
    if (notNull.has(variable)) filters.push({ kind: "not", filter: { kind: "null", column } });
  }

  for (const { left, operator, right } of query.comparisons) {
    const [column, other] = [left, right].map((side) =>
      side.kind === "variable" ? columnOf.get(numberOf(side.name)) : undefined,
    );
    if (column !== undefined && right.kind === "constant") {
      filters.push(comparing(column, operator, right));
    } else if (other !== undefined && left.kind === "constant") {
      filters.push(comparing(other, MIRRORED[operator], left));
    } else if (column !== undefined && other !== undefined && (column !== other || operator !== "=")) {
      filters.push({ kind: "compareColumns", column, operator, other });
    }
  }
  const outputs = [...columnOf].map(([variable, column]) => ({ variable, column }));
  return { table: atom.relation, filters, ...(atom.test && { test: withInputs(atom.test, positionOf) }), outputs };
}

function comparing(
  column: number,
  operator: Operator,
  { value, parameter }: Operand & { kind: "constant" },
): Filter<number> {
  return { kind: "compare", column, operator, value, ...(parameter !== undefined && { parameter }) };
}

function checkArity(atom: Atom, { width, names }: TableShape): void {
  if (width === undefined || width === atom.terms.length) return;
  const terms = Array.from({ length: width }, (_, index): Term => atom.terms[index] ?? { kind: "unnamed" });
  const columns = `${width} column${width === 1 ? "" : "s"}${names ? ` (${names.join(", ")})` : ""}`;
  throw new InputError(
    `${atom.relation} has ${columns}, but ${formatAtom(atom)} has ${atom.terms.length}; write ${formatAtom({ ...atom, terms })}`,
    atom.place,
  );
}

function columnFinder({ relation, place }: Atom, { names, width }: TableShape): (name: string) => number {
  // An empty list of rows has whatever columns are asked of it.
  if (width === undefined) return () => 0;
  return (name) => {
    if (!names) {
      throw new InputError(`the columns of ${relation} have no names, so ${name} is unknown; go by position`, place);
    }
    const [position, second] = positionsOfName(names, name);
    if (position === undefined) {
      throw new InputError(`${relation} has no column ${name}; its columns are ${names.join(", ")}`, place);
    }
    if (second !== undefined) throw new InputError(`${relation} has two columns named ${name}; go by position`, place);
    return position;
  };
}

/** Names match in any letter case, but an exact match wins. */
export function positionsOfName(names: readonly string[], name: string): number[] {
  const matching = (matches: (other: string) => boolean) => names.flatMap((other, at) => (matches(other) ? at : []));
  const exact = matching((other) => other === name);
  return exact.length > 0 ? exact : matching((other) => other.toLowerCase() === name.toLowerCase());
}

function withPositions(filter: Filter, positionOf: (name: string) => number): Filter<number> {
  switch (filter.kind) {
    case "and":
    case "or":
      return { kind: filter.kind, filters: filter.filters.map((part) => withPositions(part, positionOf)) };
    case "not":
      return { kind: "not", filter: withPositions(filter.filter, positionOf) };
    case "compareColumns":
      return { ...filter, column: positionOf(filter.column), other: positionOf(filter.other) };
    default:
      return { ...filter, column: positionOf(filter.column) };
  }
}

/** The columns that a filter reads. */
export function columnsIn<Column>(filter: Filter<Column>): Column[] {
  if ("filters" in filter) return filter.filters.flatMap(columnsIn);
  if (filter.kind === "not") return columnsIn(filter.filter);
  return filter.kind === "compareColumns" ? [filter.column, filter.other] : [filter.column];
}
