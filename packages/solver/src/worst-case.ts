import {
  type Atom,
  type Bound,
  checkedJoin,
  Deadline,
  formatAtom,
  hypergraphOf,
  InputError,
  LimitError,
  type ParameterValues,
  type Query,
  type StopOptions,
  setNamer,
  tuplesOf,
  type Value,
  type VertexSet,
  variablesIn,
  type Width,
  withoutEqualities,
  withSomeParameters,
} from "#hypergraph";
import { Calculation } from "./calculation/calculation.js";
import { workWithin } from "./calculation/task.js";
import { type Cap, type Digit, digitsFor } from "./generate/digits.js";
import { variablesInOrder } from "./generate/order.js";
import { problemOf } from "./problem/problem.js";
import { widthOf } from "./widths.js";

/** How large a database to make, and how long to search for it. */
export interface GenerateOptions extends StopOptions {
  /** The number that N stands for: the most rows of a relation that has no size of its own. */
  readonly size: number;
  /** Values for the query's parameters. */
  readonly parameters?: ParameterValues;
}

/** One table of a generated database. */
export interface GeneratedRelation {
  readonly name: string;
  readonly columnNames: readonly string[];
  readonly columns: readonly (readonly Value[])[];
}

/** A database that meets a query's statistics and is as hard as a product of ranges can be. */
export interface WorstCase {
  readonly relations: readonly GeneratedRelation[];
  /** Every decomposition has a bag with N to this power tuples, up to rounding. */
  readonly forced: number;
  /** The query's submodular width. It may be above `forced`: not every polymatroid comes from a product. */
  readonly subw: Width;
}

const MOST_CELLS = 100_000_000;

/**
 * Makes a worst-case database from the worst normal polymatroid. Each of its steps becomes a digit, with N^weight
 * values, that the step's variables share. An atom's rows are all settings of the digits that it sees.
 */
export async function generate(written: Query, options: GenerateOptions): Promise<WorstCase> {
  const query = withoutEqualities(withSomeParameters(checkedJoin(written), options.parameters));
  const { size } = options;
  if (!Number.isSafeInteger(size) || size < 2)
    throw new InputError(`the size must be a whole number from 2 up, not ${size}`);
  const order = variablesInOrder(query);
  const uses = usesOfRelations(query);
  const problem = problemOf({ ...query, N: size });
  const calculation = new Calculation(problem);
  const [normal, subw] = [calculation.task("normal-subw"), calculation.task("subw")];
  if (subw.unbounded !== 0n)
    throw new InputError("this query's width is infinite; give each of its variables an atom with a size");
  const deadline = new Deadline(options);
  for (const task of [normal, subw])
    await workWithin(task.work(), { signal: options.signal, timeout: deadline.secondsLeft });

  const [witness] = normal.interval.floor.witnesses;
  const steps =
    witness && "steps" in witness
      ? witness.steps.map(({ set, weight }) => ({ set, exponent: weight / witness.denominator }))
      : [];
  const digits = digitsFor(steps, size, capsOf(query, uses, size));
  const layout = new WitnessLayout(query, digits, order);
  if (query.atoms.reduce((cells, atom) => cells + layout.rowsOf(atom) * atom.terms.length, 0) > MOST_CELLS) {
    throw new LimitError("size", `this database would have over ${MOST_CELLS} cells; choose a smaller size`);
  }
  const relations = [...uses.values()].map((atoms) => relationOf(atoms, layout));
  return { relations, forced: normal.interval.lower, subw: widthOf(subw) };
}

/** The atoms of each relation. A relation that is used several times holds the rows of all its atoms. */
function usesOfRelations({ atoms, degrees, norms = [], moments = [] }: Query): Map<string, Atom[]> {
  const constrained = [
    ...[...degrees, ...norms].map(({ given, variables }) => [...given, ...variables]),
    ...moments.map(({ left, right }) => [...left, ...right]),
  ];
  const uses = new Map<string, Atom[]>();
  for (const atom of atoms) {
    const refuse = (cause: string) =>
      new InputError(`cannot generate rows for ${formatAtom(atom)}: ${cause}`, atom.place);
    if (atom.filter || atom.test) throw refuse("it has a filter; leave that out");
    const same = uses.get(atom.relation.toLowerCase()) ?? [];
    uses.set(atom.relation.toLowerCase(), same);
    const [first] = same;
    same.push(atom);
    if (!first) continue;
    if (!first.columns !== !atom.columns || (!atom.columns && first.terms.length !== atom.terms.length)) {
      throw refuse(`${formatAtom(first)} has other columns; use the same in both`);
    }
    const guards = ({ terms }: Atom) =>
      constrained.some((names) => names.every((name) => variablesIn(terms).includes(name)));
    if (guards(first) || guards(atom)) {
      throw refuse("its relation has a degree constraint and is used twice; give each use a name of its own");
    }
  }
  return uses;
}

function capsOf(query: Query, uses: ReadonlyMap<string, readonly Atom[]>, N: number): Cap[] {
  const setNamed = setNamer(hypergraphOf(query).vertices);
  const most = (bound: Bound = { factor: 1, exponent: "1" }) => tuplesOf(bound, N);
  const degree = (given: readonly string[], all: readonly string[], power = 1) => {
    return { given: setNamed(given), all: setNamed(all), power };
  };
  const sizes = [...uses.values()].flatMap((atoms) =>
    atoms.map((atom) => {
      if (most(atom.size) < atoms.length) {
        throw new InputError(`${atom.relation} needs a row for each of its ${atoms.length} uses; choose a larger size`);
      }
      return { degrees: [degree([], variablesIn(atom.terms))], most: most(atom.size) / atoms.length };
    }),
  );
  const degrees = query.degrees.map(({ given, variables, bound }) => {
    return { degrees: [degree(given, variables)], most: most(bound) };
  });
  const norms = (query.norms ?? []).map(({ given, variables, p, bound }) => {
    return { degrees: [degree([], given, 1 / p), degree(given, variables)], most: most(bound) };
  });
  const moments = (query.moments ?? []).map(({ left, right, p, q, bound }) => {
    const pairs = degree([], [...left, ...right]);
    return { degrees: [pairs, degree(left, right, p - 1), degree(right, left, q - 1)], most: most(bound) };
  });
  return [...sizes, ...degrees, ...norms, ...moments];
}

/** Turns settings of the digits into values. Each variable has a range of its own, so that atoms do not mix. */
class WitnessLayout {
  private readonly setNamed: (names: readonly string[]) => VertexSet;
  private readonly starts = new Map<string, number>();

  constructor(
    query: Query,
    private readonly digits: readonly Digit[],
    order: readonly string[],
  ) {
    this.setNamed = setNamer(hypergraphOf(query).vertices);
    let next = 1;
    for (const name of order) {
      this.starts.set(name, next);
      next += countOf(this.digitsOf([name]));
    }
  }

  rowsOf({ terms }: Atom): number {
    return countOf(this.digitsOf(variablesIn(terms)));
  }

  /** A variable's values in the rows of an atom. */
  valuesOf(name: string, atom: Atom): number[] {
    const own = this.digitsOf([name]);
    let [values, place] = [[this.starts.get(name) ?? 0], 1];
    for (const digit of this.digitsOf(variablesIn(atom.terms))) {
      const [earlier, step] = [values, own.includes(digit) ? place : 0];
      const valueAt = (row: number) => (earlier[row % earlier.length] ?? 0) + step * Math.floor(row / earlier.length);
      values = Array.from({ length: earlier.length * digit.range }, (_, row) => valueAt(row));
      if (step > 0) place *= digit.range;
    }
    return values;
  }

  private digitsOf(names: readonly string[]): Digit[] {
    const set = this.setNamed(names);
    return this.digits.filter((digit) => (digit.set & set) !== 0n);
  }
}

function countOf(digits: readonly Digit[]): number {
  return digits.reduce((product, { range }) => product * range, 1);
}

function relationOf(atoms: readonly Atom[], layout: WitnessLayout): GeneratedRelation {
  const [{ relation: name, terms, columns: named }] = atoms as [Atom];
  const keys = named
    ? [...new Set(atoms.flatMap((atom) => atom.columns ?? []))]
    : terms.map((_, position) => `column${position}`);
  const columns = keys.map((key, position) => {
    const parts = atoms.map((atom): Value[] => {
      const term = atom.terms[atom.columns ? atom.columns.indexOf(key) : position];
      if (term?.kind === "variable") return layout.valuesOf(term.name, atom);
      return new Array<Value>(layout.rowsOf(atom)).fill(term?.kind === "constant" ? term.value : 0);
    });
    return ([] as Value[]).concat(...parts);
  });
  return { name, columnNames: keys, columns };
}
