import {
  InputError,
  input,
  inputsOf,
  type KeyEquality,
  keyEqualitiesOf,
  keyOfData,
  type Negation,
  type Query,
  variablesIn,
  variablesOf,
  withInputs,
  withKeys,
} from "#hypergraph";
import type { Store } from "../contract/store.js";
import { type Body, columnFactsOf, resolveBody, variablesOfScan } from "../problem/body.js";
import { isTotal } from "../problem/knowledge.js";
import { keepsDuplicates, variablesRead } from "../problem/select-list.js";
import { declaresNothing } from "../problem/statistics.js";
import { branchesOf } from "./branches.js";
import { columnsFor, type Define, fitsViews, notesFor, queryOver } from "./view.js";

/** The query with each computed value that it joins on as a column of a view. Its negations get theirs too. */
export async function withComputedKeys(store: Store, given: Query, define: Define): Promise<Query> {
  const negations: Negation[] = [];
  for (const { query, compared } of given.negations ?? []) {
    // What has no partner in a union has none in any branch.
    const branches = query.predicates?.length ? await branchesOf(store, query, false) : undefined;
    for (const branch of branches ?? [query]) {
      negations.push({ compared, query: { ...(await withComputedKeys(store, branch, define)), head: query.head } });
    }
  }
  const query = negations.length > 0 ? { ...given, negations } : given;
  const found = keyEqualitiesOf(query);
  if (found.length === 0) return query;

  const body = await resolveBody(store, query);
  const equalities = found.filter((equality) => fitsViews(body) && mayBeKey(equality, body, store));
  try {
    return (equalities.length > 0 && (await keyed(store, body, equalities, define))) || query;
  } catch (error) {
    // The value that could not be computed may be one that joins nothing.
    if (store.hasTotalArithmetic && error instanceof InputError) return query;
    throw error;
  }
}

/** A key is computed on every row. Where that may fail for good, it must not be on more rows than a test would see. */
function mayBeKey({ sides }: KeyEquality, body: Body, { hasTotalArithmetic = false }: Store): boolean {
  const scans = sides.flatMap(({ atom }) => body.scans[atom] ?? []);
  const readsSpellings = scans.some(({ scan, shape }) =>
    scan.outputs.some(({ column }) => column >= (shape.width ?? column + 1)),
  );
  const [one = 0n, other = 0n] = scans.map(({ scan }) => variablesOfScan(scan));
  const cannotFail = sides.every(({ value }) =>
    isTotal(withInputs(value, body.variables.numberOf), { ...body, hasTotalArithmetic }),
  );
  return !readsSpellings && (hasTotalArithmetic || cannotFail || (one & other) === 0n);
}

/** Undefined if two sides differ in type, so that `=` does more than match values. */
async function keyed(
  store: Store,
  body: Body,
  equalities: readonly KeyEquality[],
  define: Define,
): Promise<Query | undefined> {
  const written = body.query;
  const { query, computed, keys } = withKeys(written, equalities);
  const atoms = [...query.atoms];
  const relations = new Map<string, string>();
  for (const [at, { exists, size, place, ...source }] of written.atoms.entries()) {
    const values = computed[at] ?? [];
    if (values.length === 0) continue;
    const own = variablesIn(source.terms);
    const kept = own.filter((name) => isNeeded(query, at, name));
    const expressions = [...kept.map(input), ...values];
    const select = { columns: columnsFor(expressions), distinct: exists || !keepsDuplicates(written) };
    // The atoms of a self-join often compute the same.
    const terms = source.terms.map((term) => (term.kind === "variable" ? own.indexOf(term.name) : term));
    const text = keyOfData([
      { ...source, terms },
      select.distinct,
      expressions.map((each) => withInputs(each, (name) => own.indexOf(name))),
    ]);
    const part = queryOver(written, [source], { head: own, select });
    const relation =
      relations.get(text) ??
      (await define({ stem: source.relation, parts: [part], notes: notesFor(expressions, body) }));
    relations.set(text, relation);
    atoms[at] = {
      relation,
      terms: [
        ...kept.flatMap((name) => source.terms.find((term) => term.kind === "variable" && term.name === name) ?? []),
        ...(atoms[at]?.terms.slice(-values.length) ?? []),
      ],
      exists,
      size,
      place,
    };
  }
  // A rule's head is its columns too.
  const result = {
    ...query,
    atoms,
    head: written.select ? query.head.filter((name) => variablesOf({ ...query, atoms }).includes(name)) : written.head,
  };
  const resolved = await resolveBody(store, result);
  const isAlike = (key: number) =>
    resolved.types[key] && new Set(columnFactsOf(resolved, key).map(({ comparesAs }) => comparesAs)).size === 1;
  return keys.map(resolved.variables.numberOf).every(isAlike) ? result : undefined;
}

/** Whether an atom's view must keep a variable that it may only have had to compute a key from. */
function isNeeded(query: Query, atom: number, name: string): boolean {
  const { select, atoms, comparisons, predicates = [], negations = [] } = query;
  if (!select || select.overAssignments || !declaresNothing(query)) return true;
  const terms = [
    ...atoms.toSpliced(atom, 1).flatMap((other) => other.terms),
    ...comparisons.flatMap(({ left, right }) => [left, right]),
  ];
  const read = [
    ...variablesRead(select),
    ...(select.counted ?? []),
    ...predicates.flatMap(inputsOf),
    ...negations.flatMap((each) => each.query.head),
  ];
  return [...variablesIn(terms), ...read].includes(name);
}
