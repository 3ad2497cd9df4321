import { type Atom, type Filter, InputError, inputsOf, isOrdering, type Query, type ValueType } from "#hypergraph";
import { type ColumnNotes, commonType, isInstantType } from "#values";
import type { Scan, TableShape } from "../contract/store.js";
import { computedBy, refusal, refuseDoubtsIn } from "./doubts.js";
import { columnsIn } from "./scans.js";

/** An atom with its table's shape, and the scan that reads it. */
export interface ResolvedAtom {
  readonly atom: Atom;
  readonly shape: TableShape;
  readonly scan: Scan;
}

/** What the columns' types mean for a query. */
export interface Typing {
  /** One for each atom, in place of the scans that were given. */
  readonly scans: readonly Scan[];
  /** Undefined if the variable's columns differ in type, or have none. */
  typeOf(variable: number): ValueType | undefined;
  /** The type in whose order `<` compares the variable. Variables that `<` links share one, so that it stays total. */
  orderOf(variable: number): ValueType | undefined;
  /** The notes on the column that a variable is named after. */
  notesOf(name: string): ColumnNotes | undefined;
}

/** A column that a variable reads. */
interface ReadColumn extends ColumnNotes {
  readonly atom: Atom;
  readonly variable: number;
  readonly type?: ValueType;
}

/** Finds each variable's type. Throws where the query depends on a column whose type is in doubt. */
export function typeVariables(
  query: Query,
  atoms: readonly ResolvedAtom[],
  numberOf: (name: string) => number,
): Typing {
  const sources = atoms.flatMap(({ atom, shape, scan }) =>
    scan.outputs.map(
      ({ variable, column }): ReadColumn => ({ atom, variable, type: shape.types?.[column], ...shape.notes?.[column] }),
    ),
  );
  const sourcesOf = (variable: number) => sources.filter((source) => source.variable === variable);
  const typeOf = (variable: number) => commonType(sourcesOf(variable).map(({ type }) => type));
  const doubtOf = (name: string) => sourcesOf(numberOf(name)).find(({ doubt }) => doubt)?.doubt;

  const linked = new Map<number, number[]>();
  const linkedTo = (variable: number) => linked.get(variable) ?? [variable];
  for (const { left, operator, right } of query.comparisons) {
    if (left.kind !== "variable" || right.kind !== "variable") continue;
    const pair = [numberOf(left.name), numberOf(right.name)];
    refuseDoubtsBetween(pair.flatMap(sourcesOf), operator, operator === "=");
    for (const [at, variable] of pair.entries()) {
      const other = typeOf(pair[1 - at] ?? variable);
      if (isOrdering(operator) && typeOf(variable) === "text") refuseLettersAgainst(other, sourcesOf(variable));
    }
    const group = isOrdering(operator) ? [...new Set(pair.flatMap(linkedTo))] : [];
    for (const variable of group) linked.set(variable, group);
  }
  const orderOf = (variable: number) => commonType(linkedTo(variable).map(typeOf));

  for (const { variable, doubt } of sources) if (doubt) refuseDoubtsBetween(sourcesOf(variable), "=", true);
  if (sources.some(({ doubt }) => doubt)) for (const part of computedBy(query)) refuseDoubtsIn(part, doubtOf);
  for (const { shape, scan } of atoms) {
    if (scan.test) refuseDoubtsIn(scan.test, (column) => shape.notes?.[column]?.doubt);
    if (shape.notes?.some(({ fault }) => fault)) refuseFaults(query, shape.notes, scan, numberOf);
  }

  // A date or a Boolean meets a column of another type in the spelling that its file has.
  const isMixed = (variable: number) => typeOf(variable) === undefined;
  const scans = atoms.map(({ atom, shape: { notes }, scan }): Scan => {
    if (!notes) return scan;
    const outputs = scan.outputs.map(({ variable, column }) => {
      return { variable, column: (isMixed(variable) ? notes[column]?.written : undefined) ?? column };
    });
    const filters = scan.filters.map((filter, at): Filter<number> => {
      if (filter.kind !== "compareColumns" || !isOrdering(filter.operator) || (atom.filter && at === 0)) return filter;
      const variable = scan.outputs.find(({ column }) => column === filter.column)?.variable;
      return variable === undefined ? filter : withOrder(filter, orderOf(variable) ?? "number");
    });
    return { ...scan, outputs, filters };
  });

  const notesOf = (name: string) => {
    const isOwn = ({ atom }: ReadColumn) => atom.terms.some((term) => term.kind === "variable" && term.name === name);
    return sourcesOf(numberOf(name)).find(isOwn);
  };
  return { scans, typeOf, orderOf, notesOf };
}

/** Throws if a scan reads a faulty column. A variable that is joined or compared shows among its filters. */
function refuseFaults(query: Query, notes: readonly ColumnNotes[], scan: Scan, numberOf: (name: string) => number) {
  const negated = query.negations?.flatMap((negation) => negation.query.head) ?? [];
  const read = [...query.head, ...negated, ...computedBy(query).flatMap(inputsOf)].map(numberOf);
  const columns = [
    ...scan.filters.flatMap(columnsIn),
    ...(scan.test ? inputsOf(scan.test) : []),
    ...scan.outputs.filter(({ variable }) => read.includes(variable)).map(({ column }) => column),
  ];
  const fault = columns.map((column) => notes[column]?.fault).find((cause) => cause !== undefined);
  if (fault) throw new InputError(fault);
}

/** A comparison of two columns whose order is not theirs to decide. */
export type OrderedFilter = Filter<number> & { readonly order?: ValueType };

const withOrder = (filter: Filter<number>, order: ValueType): OrderedFilter => ({ ...filter, order });

/**
 * Throws if a comparison among some columns depends on how one of them is read. Where cells are matched `bySpelling`,
 * two columns of dates in one form agree whichever part is the day.
 */
export function refuseDoubtsBetween(
  columns: readonly (ColumnNotes & { readonly type?: ValueType })[],
  operator: string,
  bySpelling = false,
): void {
  for (const { doubt, form } of columns) {
    if (!doubt) continue;
    const hasValues = columns.some((other) => {
      if (doubt.about === "number") return other.type === "number" && !other.doubt;
      if (other.doubt) return other.doubt.about === "date" && other.form !== form;
      return (other.type === "date" || other.type === "timestamp") && !(bySpelling && other.form === form);
    });
    const mayBeText = !isOrdering(operator) || columns.every(({ type }) => type === "text");
    if ((doubt.changesJoins && hasValues) || (doubt.changesOrder && isOrdering(operator)))
      throw refusal(doubt, mayBeText);
  }
}

/** Throws if `<` would put text that spells no dates or times in order with some, letter by letter. */
export function refuseLettersAgainst(type: ValueType | undefined, text: readonly ColumnNotes[]): void {
  const kind = isInstantType(type) ? "date" : type === "time" ? type : undefined;
  const cause = kind && text.find(({ letters }) => letters?.[kind])?.letters?.[kind];
  if (cause) throw new InputError(cause);
}
